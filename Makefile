# `make run ARGS='--listen 0.0.0.0:8080'` passes flags on, and so does `make bench ARGS=targets`.
export PATH := $(CURDIR)/target/node/node_modules/.bin:$(PATH)

.PHONY: run test lint openapi bench

run:
	@scripts/setup.sh run
	cargo run --release --locked -- serve --demo $(ARGS)

test:
	@scripts/setup.sh test
	cargo test --locked $(ARGS)

lint:
	@scripts/setup.sh lint
	target/lint/bin/ruff check --no-cache
	target/lint/bin/ruff format --no-cache --check
	target/lint/bin/mypy --strict --cache-dir target/lint/cache benches scripts
	scripts/check-structure.py
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cd web && npm ci --no-audit --no-fund && npm run lint && npm run typecheck

openapi:
	UPDATE_OPENAPI=1 cargo test --test service the_committed_openapi

bench:
	@scripts/setup.sh bench
	cargo build --release --locked
	benches/run.py $(ARGS)
