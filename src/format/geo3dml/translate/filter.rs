//! OGC Filter Encoding 1.1, as style rules use it.

use foldhash::HashMap;

use crate::filter::{Comparison, Expr, FilterError, ID, NAME, Operand};
use crate::format::xml::{namespace, numbers};
use crate::model::markup::{Element, local_name};

type Result<T> = std::result::Result<T, FilterError>;

const COMPARISONS: [&str; 6] = [
    "PropertyIsEqualTo",
    "PropertyIsNotEqualTo",
    "PropertyIsLessThan",
    "PropertyIsLessThanOrEqualTo",
    "PropertyIsGreaterThan",
    "PropertyIsGreaterThanOrEqualTo",
];

/// Puts a filter into its namespace, and gives `PropertyIsLike` the attributes that version 1.1 asks for.
pub fn conform(filter: &mut Element) {
    if filter.children.len() > 1 {
        filter.children = vec![Element::parent("ogc:Or", std::mem::take(&mut filter.children))];
    }
    filter.walk_mut(&mut |element| {
        // The schema types these attributes as xs:ID, so they would clash with the feature's own in one file.
        if let ("FeatureId" | "GmlObjectId", [(_, id), ..]) = (element.local(), &element.attributes[..]) {
            let operands = [Element::leaf("ogc:PropertyName", "gml:id"), Element::leaf("ogc:Literal", id)];
            *element = Element::parent("ogc:PropertyIsEqualTo", operands);
        }
        if !element.name.contains(':') {
            element.name.insert_str(0, "ogc:");
        }
        if element.local() == "PropertyIsLike" {
            if let Some(escape) = element.take_attribute("escape") {
                element.set("escapeChar", escape);
            }
            for (name, usual) in [("wildCard", "*"), ("singleChar", "?"), ("escapeChar", "\\")] {
                element.set(name, element.attribute(name).unwrap_or(usual).to_owned());
            }
        }
    });
}

/// The filter as a document has it: the geometry in a filter is GML 3.1.
pub fn for_document(filter: &Element) -> Element {
    let mut filter = filter.clone();
    let rename = |name: &mut String| {
        if let Some(local) = name.strip_prefix("gml:") {
            *name = format!("{{{}}}gml31:{local}", namespace::OLD_GML);
        }
    };
    filter.walk_mut(&mut |element| {
        rename(&mut element.name);
        element.attributes.iter_mut().for_each(|attribute| rename(&mut attribute.0));
    });
    filter
}

fn property(name: &str) -> Operand {
    Operand::property(match name.trim_start_matches('@') {
        "gml:id" => ID,
        "gml:name" => NAME,
        _ => name,
    })
}

/// Replaces each feature id that the filter names.
pub fn map_ids(filter: &mut Element, map: &mut impl FnMut(&str) -> Option<String>) {
    filter.walk_mut(&mut |element| {
        let is_id =
            element.text_of("PropertyName").is_some_and(|name| property(name) == Operand::property(ID));
        let id = match element.local() {
            "PropertyIsEqualTo" | "PropertyIsNotEqualTo" if is_id => {
                element.child_mut("Literal").map(|l| &mut l.text)
            }
            _ => None,
        };
        if let Some((mapped, id)) = id.and_then(|id| Some((map(id)?, id))) {
            *id = mapped;
        }
    });
}

/// Replaces the names of fields.
pub fn map_names(filter: &mut Element, names: &HashMap<&str, &str>) {
    filter.walk_mut(&mut |element| {
        if let Some(name) = names.get(element.text.as_str()).filter(|_| element.local() == "PropertyName") {
            element.text = (*name).into();
        }
    });
}

pub fn read(filter: &Element) -> Result<Expr> {
    predicate(filter.children.first().unwrap_or(filter))
}

fn predicate(element: &Element) -> Result<Expr> {
    let ignores_case = element.attribute("matchCase").and_then(crate::filter::parse_boolean) == Some(false);
    let cased = |value: Operand| if ignores_case { Operand::Lower(Box::new(value)) } else { value };
    let terms = || element.children.iter().map(predicate).collect::<Result<Vec<_>>>();
    let bound =
        |name: &str| operand(element.child(name).and_then(|bound| bound.children.first()).unwrap_or(element));
    Ok(match (element.local(), &element.children[..]) {
        ("And", _) => Expr::And(terms()?),
        ("Or", _) => Expr::Or(terms()?),
        ("Not", [inner]) => Expr::Not(Box::new(predicate(inner)?)),
        ("PropertyIsNull", [value]) => Expr::IsNull(operand(value)?),
        ("PropertyIsBetween", [value, _, _]) => {
            Expr::between(operand(value)?, bound("LowerBoundary")?, bound("UpperBoundary")?)
        }
        ("PropertyIsLike", [value, pattern]) => {
            Expr::Like(cased(operand(value)?), cased(Operand::Text(like_pattern(element, &pattern.text))))
        }
        (name @ ("BBOX" | "Intersects" | "Disjoint"), [.., place]) if let Some(numbers) = envelope(place) => {
            Expr::Intersects(numbers).negated_if(name == "Disjoint")
        }
        (name, [left, right]) if let Some(at) = COMPARISONS.iter().position(|known| *known == name) => {
            match (Comparison::ALL[at], operand(left)?, operand(right)?) {
                // Empty text is stored as null.
                (test @ (Comparison::Equal | Comparison::NotEqual), value, Operand::Text(text))
                    if text.is_empty() =>
                {
                    Expr::IsNull(value).negated_if(test == Comparison::NotEqual)
                }
                (test, left, right) => Expr::Compare(test, cased(left), cased(right)),
            }
        }
        (name, _) => return Err(FilterError::Unsupported(name.into())),
    })
}

fn envelope(place: &Element) -> Option<Vec<f64>> {
    let corner = |name| numbers::list(place.text_of(name).or(place.text_of("pos"))?);
    Some([corner("lowerCorner")?, corner("upperCorner")?].concat())
        .filter(|numbers| matches!(numbers.len(), 4 | 6))
}

fn operand(element: &Element) -> Result<Operand> {
    let operators = [("Add", '+'), ("Sub", '-'), ("Mul", '*'), ("Div", '/')];
    match (local_name(&element.name), &element.children[..]) {
        ("PropertyName" | "ValueReference", []) => Ok(property(&element.text)),
        ("Literal", []) => Ok(Operand::Text(element.text.clone())),
        (name, [left, right]) if let Some((_, sign)) = operators.iter().find(|known| known.0 == name) => {
            Ok(Operand::Arithmetic(*sign, Box::new(operand(left)?), Box::new(operand(right)?)))
        }
        (name, _) => Err(FilterError::Unsupported(element.attribute("name").unwrap_or(name).into())),
    }
}

/// The pattern with the wildcards of SQL.
fn like_pattern(like: &Element, pattern: &str) -> String {
    let sign = |name| like.attribute(name).and_then(|sign| sign.chars().next());
    let (mut letters, mut result) = (pattern.chars(), String::new());
    while let Some(letter) = letters.next() {
        match Some(letter) {
            wildcard if wildcard == sign("wildCard") => result.push('%'),
            wildcard if wildcard == sign("singleChar") => result.push('_'),
            other => {
                let letter =
                    if other == sign("escapeChar") { letters.next().unwrap_or(letter) } else { letter };
                result.extend(matches!(letter, '%' | '_' | '\\').then_some('\\').into_iter().chain([letter]));
            }
        }
    }
    result
}
