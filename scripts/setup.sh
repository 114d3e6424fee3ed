#!/bin/sh
# Installs what is missing for running, testing or benchmarking. Usage: setup.sh run|lint|test|ci|bench
set -eu
cd "$(dirname "$0")/.."
purpose=${1:-run}

has() { command -v "$1" >/dev/null 2>&1; }

has_postgres() {
    for file in "${GEO3DML_POSTGRES_BIN:-}/initdb" /usr/lib/postgresql/*/bin/initdb /usr/pgsql-*/bin/initdb \
        /opt/homebrew/opt/postgresql*/bin/initdb /usr/local/opt/postgresql*/bin/initdb; do
        [ -x "$file" ] && return 0
    done
    has initdb
}

apt='' dnf='' brew=''
# Takes the package's name for each of the three.
need() { apt="$apt $1" dnf="$dnf $2" brew="$brew $3"; }

has cc || need build-essential gcc gcc
has curl || need curl curl curl
has_postgres || need postgresql postgresql-server postgresql
# The OpenSSL that is built into the program needs these two.
has perl || need perl perl perl
has make || need make make make
has npm || need 'nodejs npm' nodejs node
if [ "$purpose" != run ]; then
    python3 -c 'import ensurepip' 2>/dev/null || need python3-venv python3 python
fi
if [ "$purpose" != run ] && [ "$purpose" != lint ]; then
    has xmllint || need libxml2-utils libxml2 libxml2
    has openssl || need openssl openssl openssl
    has pgbouncer || [ -x /usr/sbin/pgbouncer ] || need pgbouncer pgbouncer pgbouncer
    has ogr2ogr || need gdal-bin gdal gdal
    has pdftotext || need poppler-utils poppler-utils poppler
fi
if [ "$purpose" = ci ]; then
    has chromium || need 'chromium fonts-noto-cjk' chromium chromium
fi
if [ "$purpose" = bench ]; then
    has wrk || need wrk wrk wrk
    ls /usr/share/postgresql/*/extension/postgis.control >/dev/null 2>&1 || need postgresql-postgis postgis postgis
fi

if [ -n "$apt" ]; then
    sudo=''
    [ "$(id -u)" = 0 ] || sudo=sudo
    # shellcheck disable=SC2086
    if has apt-get; then
        $sudo apt-get update -q && $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qy $apt
    elif has dnf; then
        $sudo dnf install -y $dnf
    elif has brew; then
        brew install $brew
    else
        echo "Install these, by whatever names your system has for them, and try again:$apt" >&2
        exit 1
    fi
fi

has cargo || {
    echo 'Rust 1.95 or later is needed, which is newer than most distributions have. Install it with rustup.' >&2
    exit 1
}

# The web page's bundler needs a newer Node.js than some distributions have. The Makefile puts this one on the path.
node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a > 22 || a == 22 && b >= 12 || a == 20 && b >= 19 ? 0 : 1)' ||
    npm install --silent --no-audit --no-fund --prefix target/node node@22

# Takes a folder and a list of requirements, and installs them unless that is done.
python_tools() {
    cmp -s "$2" "$1/installed" && return 0
    python3 -m venv "$1" && "$1/bin/pip" install -q -r "$2" && cp "$2" "$1/installed"
}

case $purpose in
lint) python_tools target/lint scripts/requirements.txt ;;
bench) python_tools target/bench/venv benches/requirements.txt ;;
test | ci)
    # The outside tools that the tests hold the service's answers against.
    python_tools target/tools tests/tools/requirements.txt
    cmp -s tests/tools/package.json target/tools/package.json || {
        cp tests/tools/package.json target/tools/ && npm install --silent --no-audit --no-fund --prefix target/tools
    } || { rm -f target/tools/package.json && exit 1; }
    ;;
esac
