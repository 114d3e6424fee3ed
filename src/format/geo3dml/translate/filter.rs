//! OGC Filter Encoding 1.1, as style rules use it.

use foldhash::HashMap;

use crate::filter::{Comparison, Expr, FilterError, ID, NAME, Operand, parse_boolean};
use crate::format::xml::{namespace, numbers};
use crate::model::markup::Element;

/// The attributes that version 1.1 requires on `PropertyIsLike`, each with its usual value.
const LIKE_ATTRIBUTES: [(&str, &str); 3] = [("wildCard", "*"), ("singleChar", "?"), ("escapeChar", "\\")];

/// Makes a filter valid: one predicate, in its namespace, with the attributes that version 1.1 requires.
pub fn conform(filter: &mut Element) {
    if filter.children.len() > 1 {
        let alternatives = std::mem::take(&mut filter.children);
        filter.children.push(Element::parent("ogc:Or", alternatives));
    }
    filter.walk_mut(&mut |element| {
        if matches!(element.local(), "FeatureId" | "GmlObjectId") {
            replace_with_id_comparison(element);
        }
        if !element.name.contains(':') {
            element.name.insert_str(0, "ogc:");
        }
        if element.local() == "PropertyIsLike" {
            complete_like_attributes(element);
        }
    });
}

/// The schema types the attribute of an id filter as `xs:ID`, so in one file it would clash with the id of
/// the feature itself.
fn replace_with_id_comparison(id_filter: &mut Element) {
    let Some((_, id)) = id_filter.attributes.first() else { return };
    let operands = [Element::leaf("ogc:PropertyName", "gml:id"), Element::leaf("ogc:Literal", id)];
    *id_filter = Element::parent("ogc:PropertyIsEqualTo", operands);
}

fn complete_like_attributes(like: &mut Element) {
    if let Some(escape) = like.take_attribute("escape") {
        like.set("escapeChar", escape);
    }
    for (name, usual) in LIKE_ATTRIBUTES {
        let value = like.attribute(name).unwrap_or(usual).to_owned();
        like.set(name, value);
    }
}

/// The filter as a document has it: the geometry in a filter is GML 3.1.
pub fn for_document(filter: &Element) -> Element {
    let mut filter = filter.clone();
    filter.walk_mut(&mut |element| {
        move_to_gml_31(&mut element.name);
        for (name, _) in &mut element.attributes {
            move_to_gml_31(name);
        }
    });
    filter
}

fn move_to_gml_31(name: &mut String) {
    if let Some(local) = name.strip_prefix("gml:") {
        *name = format!("{{{}}}gml31:{local}", namespace::OLD_GML);
    }
}

/// Replaces each feature id that the filter names, where `map` gives another.
pub fn map_ids(filter: &mut Element, map: &mut impl FnMut(&str) -> Option<String>) {
    filter.walk_mut(&mut |element| {
        if is_id_comparison(element)
            && let Some(literal) = element.child_mut("Literal")
            && let Some(mapped) = map(&literal.text)
        {
            literal.text = mapped;
        }
    });
}

fn is_id_comparison(element: &Element) -> bool {
    matches!(element.local(), "PropertyIsEqualTo" | "PropertyIsNotEqualTo")
        && element.text_of("PropertyName").is_some_and(|name| property_name(name) == ID)
}

/// Replaces the names of fields.
pub fn map_names(filter: &mut Element, names: &HashMap<&str, &str>) {
    filter.walk_mut(&mut |element| {
        if element.local() == "PropertyName"
            && let Some(&name) = names.get(element.text.as_str())
        {
            element.text = name.into();
        }
    });
}

/// What a filter means.
pub fn read(filter: &Element) -> Result<Expr, FilterError> {
    read_predicate(filter.children.first().unwrap_or(filter))
}

fn read_predicate(element: &Element) -> Result<Expr, FilterError> {
    match (element.local(), element.children.as_slice()) {
        ("And", terms) => Ok(Expr::And(read_predicates(terms)?)),
        ("Or", terms) => Ok(Expr::Or(read_predicates(terms)?)),
        ("Not", [inner]) => Ok(Expr::Not(Box::new(read_predicate(inner)?))),
        ("PropertyIsNull", [value]) => Ok(Expr::IsNull(read_operand(value)?)),
        ("PropertyIsBetween", [value, _, _]) => {
            let value = read_operand(value)?;
            let lower = read_boundary(element, "LowerBoundary")?;
            let upper = read_boundary(element, "UpperBoundary")?;
            Ok(Expr::between(value, lower, upper))
        }
        ("PropertyIsLike", [value, pattern]) => {
            let value = read_operand(value)?;
            let pattern = Operand::Text(sql_pattern(element, &pattern.text));
            Ok(Expr::Like(apply_match_case(element, value), apply_match_case(element, pattern)))
        }
        (name @ ("BBOX" | "Intersects" | "Disjoint"), [.., geometry]) => match read_envelope(geometry) {
            Some(corners) => Ok(Expr::Intersects(corners).negated_if(name == "Disjoint")),
            None => Err(FilterError::Unsupported(name.into())),
        },
        (name, [left, right]) => match comparison_named(name) {
            Some(test) => Ok(compare(element, test, read_operand(left)?, read_operand(right)?)),
            None => Err(FilterError::Unsupported(name.into())),
        },
        (name, _) => Err(FilterError::Unsupported(name.into())),
    }
}

fn read_predicates(elements: &[Element]) -> Result<Vec<Expr>, FilterError> {
    elements.iter().map(read_predicate).collect()
}

/// A boundary that is missing makes the whole predicate unsupported.
fn read_boundary(between: &Element, name: &str) -> Result<Operand, FilterError> {
    let operand = between.child(name).and_then(|boundary| boundary.children.first());
    read_operand(operand.unwrap_or(between))
}

fn comparison_named(name: &str) -> Option<Comparison> {
    match name {
        "PropertyIsEqualTo" => Some(Comparison::Equal),
        "PropertyIsNotEqualTo" => Some(Comparison::NotEqual),
        "PropertyIsLessThan" => Some(Comparison::Less),
        "PropertyIsLessThanOrEqualTo" => Some(Comparison::LessOrEqual),
        "PropertyIsGreaterThan" => Some(Comparison::Greater),
        "PropertyIsGreaterThanOrEqualTo" => Some(Comparison::GreaterOrEqual),
        _ => None,
    }
}

fn compare(predicate: &Element, test: Comparison, left: Operand, right: Operand) -> Expr {
    // Empty text is stored as null.
    let is_with_empty_text = matches!(&right, Operand::Text(text) if text.is_empty());
    if is_with_empty_text && matches!(test, Comparison::Equal | Comparison::NotEqual) {
        return Expr::IsNull(left).negated_if(test == Comparison::NotEqual);
    }
    Expr::Compare(test, apply_match_case(predicate, left), apply_match_case(predicate, right))
}

/// The operand in lower case, if its predicate says `matchCase="false"`.
fn apply_match_case(predicate: &Element, operand: Operand) -> Operand {
    let match_case = predicate.attribute("matchCase").and_then(parse_boolean).unwrap_or(true);
    if match_case { operand } else { Operand::Lower(Box::new(operand)) }
}

/// The two corners of an envelope, or a point twice, in two or three dimensions.
fn read_envelope(geometry: &Element) -> Option<Vec<f64>> {
    let corner = |name| numbers::list(geometry.text_of(name).or(geometry.text_of("pos"))?);
    let mut corners = corner("lowerCorner")?;
    corners.extend(corner("upperCorner")?);
    if matches!(corners.len(), 4 | 6) { Some(corners) } else { None }
}

fn read_operand(element: &Element) -> Result<Operand, FilterError> {
    match (element.local(), element.children.as_slice()) {
        ("PropertyName" | "ValueReference", []) => Ok(Operand::property(property_name(&element.text))),
        ("Literal", []) => Ok(Operand::Text(element.text.clone())),
        ("Add", [left, right]) => read_arithmetic('+', left, right),
        ("Sub", [left, right]) => read_arithmetic('-', left, right),
        ("Mul", [left, right]) => read_arithmetic('*', left, right),
        ("Div", [left, right]) => read_arithmetic('/', left, right),
        (name, _) => {
            let function_name = element.attribute("name");
            Err(FilterError::Unsupported(function_name.unwrap_or(name).into()))
        }
    }
}

fn read_arithmetic(operator: char, left: &Element, right: &Element) -> Result<Operand, FilterError> {
    Ok(Operand::Arithmetic(operator, Box::new(read_operand(left)?), Box::new(read_operand(right)?)))
}

/// The name that expressions have for a property of a document's filter.
fn property_name(name: &str) -> &str {
    match name.trim_start_matches('@') {
        "gml:id" => ID,
        "gml:name" => NAME,
        _ => name,
    }
}

/// The pattern of a `PropertyIsLike`, with the wildcards of SQL.
fn sql_pattern(like: &Element, pattern: &str) -> String {
    let special = |attribute| like.attribute(attribute).and_then(|value| value.chars().next());
    let wild_card = special("wildCard");
    let single_char = special("singleChar");
    let escape_char = special("escapeChar");

    let mut result = String::new();
    let mut characters = pattern.chars();
    while let Some(mut character) = characters.next() {
        if Some(character) == wild_card {
            result.push('%');
        } else if Some(character) == single_char {
            result.push('_');
        } else {
            if Some(character) == escape_char {
                character = characters.next().unwrap_or(character);
            }
            if matches!(character, '%' | '_' | '\\') {
                result.push('\\');
            }
            result.push(character);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_gets_the_wildcards_of_sql() {
        let like = Element::new("PropertyIsLike")
            .with("wildCard", "*")
            .with("singleChar", ".")
            .with("escapeChar", "!");
        assert_eq!(sql_pattern(&like, "a*b.c!*5%_!"), r"a%b_c*5\%\_!");
    }
}
