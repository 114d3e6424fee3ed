//! Reads CQL2 text (OGC 21-065r2, annex B) by way of its JSON form, where the operators are told apart.

use serde_json::{Value, json};

use super::{Comparison, DEEPEST, Expr, FilterError, cql2_json};

type Result<T> = std::result::Result<T, FilterError>;

/// Geometry literals that are recognised only to be refused by name.
const SHAPES: [&str; 6] =
    ["LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];

pub fn parse(text: &str) -> Result<Expr> {
    let mut parser = Parser { whole: text, rest: text.trim_start(), depth: 0 };
    let tree = parser.disjunction()?;
    if parser.rest.is_empty() {
        cql2_json::predicate(&tree, 0)
    } else {
        let found = parser.word().chars().take(40).collect::<String>();
        parser.expected(&if found.is_empty() {
            "AND, OR or the end".into()
        } else {
            format!("AND, OR or the end, not `{found}`,")
        })
    }
}

fn operation(name: &str, arguments: Vec<Value>) -> Value {
    Value::Object(
        [("op".into(), name.into()), ("args".into(), Value::Array(arguments))].into_iter().collect(),
    )
}

fn is_name_part(letter: char) -> bool {
    letter.is_alphanumeric()
        || matches!(letter, '_' | ':' | '.')
        || !(letter.is_ascii() || letter.is_whitespace())
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn expected<T>(&self, what: &str) -> Result<T> {
        let at = self.whole[..self.whole.len() - self.rest.len()].chars().count() + 1;
        Err(FilterError::Syntax(format!("expected {what} at character {at}")))
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    fn word(&self) -> &'a str {
        &self.rest[..self.rest.find(|letter| !is_name_part(letter)).unwrap_or(self.rest.len())]
    }

    /// Takes a keyword or a symbol if it comes next.
    fn take(&mut self, token: &str) -> bool {
        let is_keyword = token.starts_with(is_name_part);
        let found =
            if is_keyword { self.word().eq_ignore_ascii_case(token) } else { self.rest.starts_with(token) };
        self.advance(if found { token.len() } else { 0 });
        found
    }

    fn require(&mut self, token: &str) -> Result<()> {
        if self.take(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    fn deeper(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            self.expected(&format!("at most {DEEPEST} levels of nesting"))
        } else {
            Ok(())
        }
    }

    fn series(&mut self, keyword: &str, term: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        let mut terms = vec![term(self)?];
        while self.take(keyword) {
            terms.push(term(self)?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { operation(keyword, terms) })
    }

    fn disjunction(&mut self) -> Result<Value> {
        self.series("or", |parser| parser.series("and", Self::negation))
    }

    fn negation(&mut self) -> Result<Value> {
        self.deeper()?;
        let tree =
            if self.take("not") { operation("not", vec![self.negation()?]) } else { self.predicate()? };
        self.depth -= 1;
        Ok(tree)
    }

    fn predicate(&mut self) -> Result<Value> {
        let left = self.sum()?;
        let symbols = ["<>", "<=", ">=", "!=", "=", "<", ">"];
        if let Some(symbol) = symbols.into_iter().find(|symbol| self.take(symbol)) {
            let symbol = if symbol == "!=" { Comparison::NotEqual.symbol() } else { symbol };
            return Ok(operation(symbol, vec![left, self.sum()?]));
        }
        let (is, negate) = (self.take("is"), self.take("not"));
        let tree = if is {
            self.require("null")?;
            operation("isNull", vec![left])
        } else if self.take("like") {
            operation("like", vec![left, self.sum()?])
        } else if self.take("between") {
            let low = self.sum()?;
            self.require("and")?;
            operation("between", vec![left, low, self.sum()?])
        } else if self.take("in") {
            operation("in", vec![left, self.list()?.into()])
        } else if negate {
            return self.expected("LIKE, BETWEEN or IN");
        } else {
            left
        };
        Ok(if negate { operation("not", vec![tree]) } else { tree })
    }

    fn chain(&mut self, symbols: &[&str], term: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        let (depth, mut tree) = (self.depth, term(self)?);
        while let Some(symbol) = symbols.iter().find(|symbol| self.take(symbol)) {
            self.deeper()?;
            tree = operation(symbol, vec![tree, term(self)?]);
        }
        self.depth = depth;
        Ok(tree)
    }

    fn sum(&mut self) -> Result<Value> {
        self.chain(&["+", "-"], |parser| parser.chain(&["*", "/", "%", "div", "^"], Self::factor))
    }

    fn list(&mut self) -> Result<Vec<Value>> {
        self.require("(")?;
        let mut items = Vec::new();
        while !self.take(")") {
            if !items.is_empty() && !self.take(",") {
                return self.expected("`,` or `)`");
            }
            items.push(self.disjunction()?);
        }
        Ok(items)
    }

    fn number(&mut self) -> Option<f64> {
        let (number, length) = fast_float2::parse_partial::<f64, _>(self.rest).ok()?;
        let spelt_out = self.rest.trim_start_matches(['+', '-']).starts_with(char::is_alphabetic);
        (number.is_finite() && !spelt_out).then(|| {
            self.advance(length);
            number
        })
    }

    /// A quote is escaped by doubling it, or with a backslash.
    fn quoted(&mut self, quote: char) -> Result<String> {
        let (mut text, mut letters) = (String::new(), self.rest.char_indices().skip(1).peekable());
        while let Some((at, letter)) = letters.next() {
            if (letter == quote || letter == '\\') && letters.next_if(|next| next.1 == quote).is_some() {
                text.push(quote);
            } else if letter == quote {
                self.advance(at + 1);
                return Ok(text);
            } else {
                text.push(letter);
                text.extend(letters.next_if(|next| letter == '\\' && next.1 == '\\').map(|next| next.1));
            }
        }
        self.expected(&format!("a closing {quote} for the text"))
    }

    fn factor(&mut self) -> Result<Value> {
        if let Some(number) = self.number() {
            return Ok(number.into());
        }
        match self.rest.chars().next() {
            Some('\'') => self.quoted('\'').map(Value::from),
            Some('"') => Ok(json!({ "property": self.quoted('"')? })),
            Some('(') => {
                self.list().map(|mut items| if items.len() == 1 { items.remove(0) } else { items.into() })
            }
            Some('-') => {
                self.advance(1);
                self.deeper()?;
                let negative = operation("*", vec![(-1).into(), self.factor()?]);
                self.depth -= 1;
                Ok(negative)
            }
            Some(letter) if is_name_part(letter) => self.named(),
            _ => self.expected("a field, a value or `(`"),
        }
    }

    fn named(&mut self) -> Result<Value> {
        let name = self.advance(self.word().len());
        let upper = name.to_ascii_uppercase();
        let is_shape = upper == "POINT" || SHAPES.contains(&upper.as_str());
        if is_shape {
            self.take("z");
        }
        if !self.rest.starts_with('(') {
            return Ok(upper
                .to_lowercase()
                .parse::<bool>()
                .map_or_else(|_| json!({ "property": name }), Value::from));
        }
        Ok(match upper.as_str() {
            "POINT" => {
                self.require("(")?;
                let coordinates: Vec<f64> = std::iter::from_fn(|| self.number()).collect();
                self.require(")")?;
                json!({ "type": "Point", "coordinates": coordinates })
            }
            _ if is_shape => {
                let mut open = 0;
                let end = self.rest.find(|letter| {
                    open += i32::from(letter == '(') - i32::from(letter == ')');
                    open == 0
                });
                self.advance(end.map_or_else(|| self.expected("a closing `)`"), Ok)? + 1);
                json!({ "type": upper })
            }
            "BBOX" => json!({ "bbox": self.list()? }),
            "INTERVAL" => json!({ "interval": self.list()? }),
            "TIMESTAMP" | "DATE" => json!({ "timestamp": self.list()?.first() }),
            _ => operation(name, self.list()?),
        })
    }
}
