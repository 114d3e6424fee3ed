//! Evaluates a bound filter, with the three truth values of SQL: a comparison with null is unknown.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::like::is_like;
use super::{Comparison, Expr, Operand, Type, time};

/// True, false, or `None` for unknown.
type Truth = Option<bool>;

/// The value of an operand for one feature.
#[derive(Clone, Debug, PartialEq)]
pub enum Scalar<'a> {
    Null,
    Text(Cow<'a, str>),
    Number(f64),
    Boolean(bool),
    /// Microseconds since 1970, UTC.
    Time(i64),
    /// A value that is there, but compares with nothing.
    Other,
}

/// What a filter is applied to.
pub trait Subject {
    fn property(&self, name: &str) -> Scalar<'_>;

    /// Whether the subject's geometry intersects a box of four or six numbers; unknown if it has none.
    fn intersects(&self, _numbers: &[f64]) -> Option<bool> {
        None
    }
}

impl Expr {
    /// Whether the filter is true for the subject. Unknown does not match.
    pub fn matches(&self, subject: &impl Subject) -> bool {
        self.evaluate(subject) == Some(true)
    }

    fn evaluate(&self, subject: &impl Subject) -> Truth {
        match self {
            Self::Constant(value) => Some(*value),
            Self::And(terms) => all(terms.iter().map(|term| term.evaluate(subject))),
            Self::Or(terms) => any(terms.iter().map(|term| term.evaluate(subject))),
            Self::Not(inner) => not(inner.evaluate(subject)),
            Self::Compare(comparison, left, right) => {
                comparison.evaluate(&left.value(subject), &right.value(subject))
            }
            Self::Like(value, pattern) => match (value.value(subject), pattern.value(subject)) {
                (Scalar::Text(text), Scalar::Text(pattern)) => Some(is_like(&text, &pattern)),
                _ => None,
            },
            Self::In(value, list) => {
                let value = value.value(subject);
                any(list.iter().map(|item| Comparison::Equal.evaluate(&value, &item.value(subject))))
            }
            Self::IsNull(value) => Some(value.value(subject) == Scalar::Null),
            Self::IsUnknown(inner) => Some(inner.evaluate(subject).is_none()),
            Self::Intersects(numbers) => subject.intersects(numbers),
        }
    }
}

fn not(term: Truth) -> Truth {
    term.map(|value| !value)
}

/// OR: true if a term is true, or else unknown if one is unknown.
fn any(terms: impl Iterator<Item = Truth>) -> Truth {
    let mut result = Some(false);
    for term in terms {
        match term {
            Some(true) => return Some(true),
            Some(false) => {}
            None => result = None,
        }
    }
    result
}

/// AND, by De Morgan's law, which holds for three values too.
fn all(terms: impl Iterator<Item = Truth>) -> Truth {
    not(any(terms.map(not)))
}

impl Comparison {
    fn evaluate(self, left: &Scalar, right: &Scalar) -> Truth {
        let order = left.compare(right)?;
        Some(match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        })
    }
}

impl Operand {
    /// A property whose value is not of its field's type compares with nothing.
    pub fn value<'a>(&'a self, subject: &'a impl Subject) -> Scalar<'a> {
        match self {
            Self::Property(name, value_type) => subject.property(name).of_type(*value_type),
            Self::Text(text) => Scalar::Text(text.into()),
            Self::Number(number) => Scalar::Number(*number),
            Self::Boolean(value) => Scalar::Boolean(*value),
            Self::Time(micros) => Scalar::Time(*micros),
            Self::Lower(inner) => match inner.value(subject) {
                Scalar::Text(text) => Scalar::Text(fold_case(&text).into()),
                other => other,
            },
            Self::Arithmetic(operator, left, right) => match (left.value(subject), right.value(subject)) {
                (Scalar::Number(left), Scalar::Number(right)) => calculate(*operator, left, right),
                _ => Scalar::Null,
            },
        }
    }
}

/// Going through upper case folds ß to ss and ς to σ, as CQL2 asks.
fn fold_case(text: &str) -> String {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// Division by zero gives null.
fn calculate(operator: char, left: f64, right: f64) -> Scalar<'static> {
    match operator {
        '+' => Scalar::Number(left + right),
        '-' => Scalar::Number(left - right),
        '*' => Scalar::Number(left * right),
        '/' if right != 0.0 => Scalar::Number(left / right),
        _ => Scalar::Null,
    }
}

impl Scalar<'_> {
    /// The value as a field of this type has it: times are read from text, and a misfit is [`Self::Other`].
    pub fn of_type(self, wanted: Type) -> Self {
        match (&self, wanted) {
            (Self::Text(text), Type::Time) => time::instant(text).map_or(Self::Other, Self::Time),
            (Self::Null, _)
            | (Self::Text(_), Type::Text)
            | (Self::Number(_), Type::Number)
            | (Self::Boolean(_), Type::Boolean) => self,
            _ => Self::Other,
        }
    }

    fn compare(&self, other: &Scalar) -> Option<Ordering> {
        match (self, other) {
            (Scalar::Text(left), Scalar::Text(right)) => Some(left.as_ref().cmp(right.as_ref())),
            (Scalar::Number(left), Scalar::Number(right)) => left.partial_cmp(right),
            (Scalar::Boolean(left), Scalar::Boolean(right)) => Some(left.cmp(right)),
            (Scalar::Time(left), Scalar::Time(right)) => Some(left.cmp(right)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::cql2_text;

    /// A feature with no geometry, whose `dip` is null and whose `grade` is not the number that it should be.
    struct CoreSample;

    impl Subject for CoreSample {
        fn property(&self, name: &str) -> Scalar<'_> {
            match name {
                "depth" => Scalar::Number(12.0),
                "site" => Scalar::Text("Straße".into()),
                "drilled" => Scalar::Text("2012-05-16T08:00:00+08:00".into()),
                "grade" => Scalar::Text("trace".into()),
                _ => Scalar::Null,
            }
        }
    }

    fn parse(text: &str) -> Expr {
        let schema = |name: &str| match name {
            "site" => Some(Type::Text),
            "drilled" => Some(Type::Time),
            _ => Some(Type::Number),
        };
        let mut filter = cql2_text::parse(text).unwrap();
        filter.bind(&schema).unwrap();
        filter
    }

    fn truth(text: &str) -> Truth {
        parse(text).evaluate(&CoreSample)
    }

    #[test]
    fn and_or_and_not_follow_the_truth_tables_of_sql() {
        const T: Truth = Some(true);
        const F: Truth = Some(false);
        const U: Truth = None;
        let terms = ["depth = 12", "depth = 13", "dip = 1"];
        let and = [[T, F, U], [F, F, F], [U, F, U]];
        let or = [[T, T, T], [T, F, U], [T, U, U]];
        let negated = [F, T, U];
        for (row, left) in terms.iter().enumerate() {
            assert_eq!(truth(&format!("NOT {left}")), negated[row], "NOT {left}");
            for (column, right) in terms.iter().enumerate() {
                assert_eq!(truth(&format!("{left} AND {right}")), and[row][column], "{left} AND {right}");
                assert_eq!(truth(&format!("{left} OR {right}")), or[row][column], "{left} OR {right}");
            }
        }
    }

    #[test]
    fn what_is_unknown_matches_neither_a_filter_nor_its_negation() {
        let unknown = [
            "dip <> 1",
            "dip IN (1, 2)",
            "depth IN (1, dip)",
            "dip + 1 > 0",
            "depth / 0 > 0",
            "grade > 0",
            "S_INTERSECTS(geometry, POINT(0 0))",
        ];
        for text in unknown {
            assert!(!parse(text).matches(&CoreSample), "{text}");
            assert!(!parse(&format!("NOT {text}")).matches(&CoreSample), "NOT {text}");
        }
        assert_eq!(truth("depth IN (dip, 12)"), Some(true));
    }

    #[test]
    fn a_value_of_the_wrong_type_is_not_null() {
        assert_eq!(truth("dip IS NULL"), Some(true));
        assert_eq!(truth("grade IS NULL"), Some(false));
    }

    #[test]
    fn an_expression_is_null_where_it_is_unknown() {
        for text in ["(dip > 1) IS NULL", "(dip > 1 AND depth = 12) IS NULL", "dip + 1 IS NULL"] {
            assert_eq!(truth(text), Some(true), "{text}");
        }
        assert_eq!(truth("(dip > 1 OR depth = 12) IS NOT NULL"), Some(true));
    }

    #[test]
    fn a_backslash_escapes_in_text_and_stays_one_in_a_pattern() {
        let Expr::Compare(_, _, text) = parse(r"site = 'a\tb\\n\'\q'") else { panic!("not a comparison") };
        assert_eq!(text, Operand::Text("a\tb\\n'\\q".into()));
        assert_eq!(truth(r"'a\\n%' LIKE 'a\\n\%'"), Some(true));
        for filter in [parse(r"site = 'C:\\temp'"), parse(r"site LIKE 'C:\\temp\_%'")] {
            assert_eq!(parse(&filter.to_string()), filter);
        }
    }

    #[test]
    fn comparisons_hold_at_their_bounds_and_when_mirrored() {
        // 12 against 11, 12 and 13.
        let expected = [
            (Comparison::Equal, [false, true, false]),
            (Comparison::NotEqual, [true, false, true]),
            (Comparison::Less, [false, false, true]),
            (Comparison::LessOrEqual, [false, true, true]),
            (Comparison::Greater, [true, false, false]),
            (Comparison::GreaterOrEqual, [true, true, false]),
        ];
        for (comparison, answers) in expected {
            for (number, answer) in (11..).zip(answers) {
                assert_eq!(truth(&format!("depth {} {number}", comparison.symbol())), Some(answer));
                assert_eq!(
                    truth(&format!("{number} {} depth", comparison.mirrored().symbol())),
                    Some(answer)
                );
            }
        }
    }

    #[test]
    fn arithmetic_case_and_time_zones_are_worked_out() {
        assert_eq!(truth("2 + depth * 3 - 8 / 4 - 1 = 35"), Some(true));
        assert_eq!(truth("CASEI(site) = CASEI('STRASSE')"), Some(true));
        assert_eq!(truth("site = 'STRASSE'"), Some(false));
        assert_eq!(truth("drilled = DATE('2012-05-16')"), Some(true));
    }
}
