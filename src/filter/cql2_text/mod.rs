//! Reads CQL2 text (OGC 21-065r2, annex B).
//!
//! A recursive descent parser turns the text into CQL2 JSON. [`cql2_json`] then decides which operators are
//! supported and checks their arguments, so the two encodings accept the same filters.

mod lexer;

use serde_json::{Map, Value, json};

use super::{Comparison, Expr, FilterError, MAX_DEPTH, cql2_json};
use lexer::{Lexer, Quoted, is_name_part};

type Result<T> = std::result::Result<T, FilterError>;

/// Geometry literals that are recognised only to be refused by name.
const UNSUPPORTED_GEOMETRIES: [&str; 6] =
    ["LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];
/// The longer symbols come first, so that `<=` is not read as `<`.
const COMPARISON_SYMBOLS: [&str; 7] = ["<>", "<=", ">=", "!=", "=", "<", ">"];
/// How many characters of an unexpected word an error quotes.
const MAX_QUOTED_CHARACTERS: usize = 40;

pub fn parse(text: &str) -> Result<Expr> {
    let mut parser = Parser { lexer: Lexer::new(text), depth: 0, text_kind: Quoted::Text };
    let tree = parser.disjunction()?;
    parser.require_end()?;
    cql2_json::condition(&tree, 0)
}

/// `{"op": name, "args": arguments}`. The `json!` macro would copy the arguments at every level.
fn operation(name: &str, arguments: Vec<Value>) -> Value {
    let mut members = Map::new();
    members.insert("op".into(), name.into());
    members.insert("args".into(), Value::Array(arguments));
    Value::Object(members)
}

/// Has one method for each rule of the grammar, from the loosest binding to the tightest.
struct Parser<'a> {
    lexer: Lexer<'a>,
    depth: usize,
    /// What the next text in single quotes is.
    text_kind: Quoted,
}

impl Parser<'_> {
    fn require_end(&self) -> Result<()> {
        if self.lexer.peek().is_none() {
            return Ok(());
        }
        let found: String = self.lexer.peek_word().chars().take(MAX_QUOTED_CHARACTERS).collect();
        if found.is_empty() {
            return Err(self.lexer.expected("AND, OR or the end"));
        }
        Err(self.lexer.expected(&format!("AND, OR or the end, not `{found}`,")))
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.lexer.expected(&format!("at most {MAX_DEPTH} levels of nesting")));
        }
        Ok(())
    }

    /// Terms with `keyword` between them, as one operation on all of them.
    fn series(&mut self, keyword: &str, term: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        let mut terms = vec![term(self)?];
        while self.lexer.take(keyword) {
            terms.push(term(self)?);
        }
        if terms.len() == 1 {
            return Ok(terms.remove(0));
        }
        Ok(operation(keyword, terms))
    }

    /// Terms with any of `symbols` between them, grouped from the left. Each symbol adds a level to the tree.
    fn left_associative(
        &mut self,
        symbols: &[&'static str],
        term: fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let outer_depth = self.depth;
        let mut tree = term(self)?;
        while let Some(symbol) = self.lexer.take_any(symbols) {
            self.descend()?;
            tree = operation(symbol, vec![tree, term(self)?]);
        }
        self.depth = outer_depth;
        Ok(tree)
    }

    fn disjunction(&mut self) -> Result<Value> {
        self.series("or", Self::conjunction)
    }

    fn conjunction(&mut self) -> Result<Value> {
        self.series("and", Self::negation)
    }

    fn negation(&mut self) -> Result<Value> {
        self.descend()?;
        let tree =
            if self.lexer.take("not") { operation("not", vec![self.negation()?]) } else { self.predicate()? };
        self.depth -= 1;
        Ok(tree)
    }

    fn predicate(&mut self) -> Result<Value> {
        let left = self.sum()?;
        if let Some(symbol) = self.lexer.take_any(&COMPARISON_SYMBOLS) {
            let symbol = if symbol == "!=" { Comparison::NotEqual.symbol() } else { symbol };
            return Ok(operation(symbol, vec![left, self.sum()?]));
        }
        let is_null_test = self.lexer.take("is");
        let is_negated = self.lexer.take("not");
        let tree = if is_null_test {
            self.lexer.require("null")?;
            operation("isNull", vec![left])
        } else if self.lexer.take("like") {
            self.text_kind = Quoted::Pattern;
            let pattern = self.sum()?;
            self.text_kind = Quoted::Text;
            operation("like", vec![left, pattern])
        } else if self.lexer.take("between") {
            let low = self.sum()?;
            self.lexer.require("and")?;
            let high = self.sum()?;
            operation("between", vec![left, low, high])
        } else if self.lexer.take("in") {
            operation("in", vec![left, Value::Array(self.list()?)])
        } else if is_negated {
            return Err(self.lexer.expected("LIKE, BETWEEN or IN"));
        } else {
            left
        };
        if is_negated {
            return Ok(operation("not", vec![tree]));
        }
        Ok(tree)
    }

    fn sum(&mut self) -> Result<Value> {
        self.left_associative(&["+", "-"], Self::product)
    }

    fn product(&mut self) -> Result<Value> {
        self.left_associative(&["*", "/", "%", "div", "^"], Self::factor)
    }

    fn factor(&mut self) -> Result<Value> {
        if let Some(number) = self.lexer.take_number() {
            return Ok(number.into());
        }
        match self.lexer.peek() {
            Some('\'') => Ok(Value::String(self.lexer.take_quoted(self.text_kind)?)),
            Some('"') => Ok(json!({ "property": self.lexer.take_quoted(Quoted::Name)? })),
            Some('(') => self.parenthesized(),
            Some('-') => self.negative(),
            Some(letter) if is_name_part(letter) => self.name_or_call(),
            _ => Err(self.lexer.expected("a field, a value or `(`")),
        }
    }

    /// One expression in parentheses, or else an array.
    fn parenthesized(&mut self) -> Result<Value> {
        let mut items = self.list()?;
        if items.len() == 1 {
            return Ok(items.remove(0));
        }
        Ok(Value::Array(items))
    }

    /// CQL2 JSON has no unary minus, so it becomes a product with -1.
    fn negative(&mut self) -> Result<Value> {
        self.lexer.require("-")?;
        self.descend()?;
        let factor = self.factor()?;
        self.depth -= 1;
        Ok(operation("*", vec![Value::from(-1), factor]))
    }

    fn list(&mut self) -> Result<Vec<Value>> {
        self.lexer.require("(")?;
        let mut items = Vec::new();
        while !self.lexer.take(")") {
            if !items.is_empty() && !self.lexer.take(",") {
                return Err(self.lexer.expected("`,` or `)`"));
            }
            items.push(self.disjunction()?);
        }
        Ok(items)
    }

    /// A property, a boolean, a function call, or a literal that is written like a call.
    fn name_or_call(&mut self) -> Result<Value> {
        let name = self.lexer.take_word();
        let keyword = name.to_ascii_uppercase();
        let is_geometry = keyword == "POINT" || UNSUPPORTED_GEOMETRIES.contains(&keyword.as_str());
        if is_geometry {
            self.lexer.take("z");
        }
        if self.lexer.peek() != Some('(') {
            return Ok(match keyword.as_str() {
                "TRUE" => Value::Bool(true),
                "FALSE" => Value::Bool(false),
                _ => json!({ "property": name }),
            });
        }
        match keyword.as_str() {
            "POINT" => self.point(),
            _ if is_geometry => {
                self.lexer.skip_parentheses()?;
                Ok(json!({ "type": keyword }))
            }
            "BBOX" => Ok(json!({ "bbox": self.list()? })),
            "INTERVAL" => Ok(json!({ "interval": self.list()? })),
            "TIMESTAMP" | "DATE" => Ok(json!({ "timestamp": self.list()?.first() })),
            _ => Ok(operation(name, self.list()?)),
        }
    }

    fn point(&mut self) -> Result<Value> {
        self.lexer.require("(")?;
        let mut coordinates = Vec::new();
        while let Some(coordinate) = self.lexer.take_number() {
            coordinates.push(coordinate);
        }
        self.lexer.require(")")?;
        Ok(json!({ "type": "Point", "coordinates": coordinates }))
    }
}
