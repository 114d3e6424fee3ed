//! Turns a request's parameters into queries: boxes, filters, times, order, and reference systems.

use std::sync::Arc;

use super::access::Opened;
use super::params::Values;
use super::problem::{ApiError, Result};
use crate::filter::{self, Comparison, Expr, FilterError, Operand, Type, cql2_json, cql2_text, time};
use crate::geometry::Bounds;
use crate::geometry::crs::{Crs, Placement, Transform, Window};
use crate::geometry::vector::norm;
use crate::model::feature::FeatureClass;
use crate::store::features::{Query, SortKey};

/// No longitude or latitude is near this, so a box with such a number was meant in another system.
const NO_DEGREES: f64 = 1000.0;
const MOST_SPATIAL_TESTS: usize = 64;

/// A reference system that a request has chosen.
pub struct System {
    pub uri: String,
    /// None for the stored numbers.
    pub transform: Option<Transform>,
}

impl Opened {
    /// The system that the parameter names, or else the project's default.
    pub fn system(&self, params: &Values, name: &str) -> Result<System> {
        let named = params
            .text(name)
            .map(|text| text.parse().map_err(|cause| ApiError::parameter(name, cause)))
            .transpose()?;
        self.system_of(
            named.unwrap_or(if self.view.revision.summary.placement.is_some() {
                Crs::Crs84
            } else {
                Crs::Native
            }),
            name,
        )
    }

    pub fn system_of(&self, crs: Crs, name: &str) -> Result<System> {
        let transform =
            self.view.revision.summary.placement.as_ref().and_then(|placement| placement.transform(crs));
        if transform.is_none() && crs != Crs::Native {
            return Err(ApiError::parameter(
                name,
                "the project has no reference system, so it can only be `native`; upload it with `crs` to give it one",
            ));
        }
        Ok(System { uri: crs.uri(), transform })
    }

    /// Whether the stored coordinates are longitudes and latitudes, which do not add up with heights.
    pub fn is_in_degrees(&self) -> bool {
        self.view.revision.summary.placement.as_ref().is_some_and(Placement::is_geographic)
    }

    /// What endless lines and planes are cut to: the project's extent, given some depth if it is flat.
    pub fn clip(&self) -> Bounds {
        let mut clip = self
            .view
            .revision
            .summary
            .clip
            .and_then(|numbers| Bounds::from_numbers(&numbers))
            .unwrap_or_else(|| self.view.revision.extent());
        let margin = (0.05 * norm(clip.size())).max(1.0);
        for axis in (0..3).filter(|&axis| clip.size()[axis] == 0.0).collect::<Vec<_>>() {
            (clip.min[axis], clip.max[axis]) = (clip.min[axis] - margin, clip.max[axis] + margin);
        }
        clip
    }

    fn window(&self, numbers: &[f64], params: &Values, [name, system]: [&str; 2]) -> Result<Window> {
        let bounds = Bounds::from_numbers(numbers).ok_or_else(|| {
            ApiError::parameter(name, format!("a box has 4 or 6 numbers, not {}", numbers.len()))
        })?;
        let window = match self.system(params, system)?.transform {
            Some(_)
                if params.text(system).is_none()
                    && [bounds.min, bounds.max]
                        .iter()
                        .any(|at| at[0].abs().max(at[1].abs()) > NO_DEGREES) =>
            {
                return Err(ApiError::parameter(
                    name,
                    format!(
                        "the box is read as longitudes and latitudes; add `{system}=native` for the stored coordinates"
                    ),
                ));
            }
            Some(transform) => Window::transformed(bounds, transform, &self.clip()),
            None => Window::native(bounds),
        };
        if window.is_empty() {
            Err(ApiError::parameter(name, "a box gives its least coordinates first, then its greatest"))
        } else {
            Ok(window)
        }
    }

    /// The query for one class. `filter` is bound to it.
    fn query(
        &self,
        class: u32,
        bbox: Option<Arc<Window>>,
        filter: Option<Expr>,
        params: &Values,
    ) -> Result<Query> {
        let mut boxes = Vec::new();
        filter.iter().for_each(|filter| {
            filter.tests(&mut |test| {
                boxes.extend(if let Expr::Intersects(numbers) = test { Some(numbers.clone()) } else { None })
            })
        });
        if boxes.len() > MOST_SPATIAL_TESTS {
            return Err(ApiError::parameter(
                "filter",
                format!("it has over {MOST_SPATIAL_TESTS} spatial tests"),
            ));
        }
        let windows = boxes.into_iter().map(|numbers| {
            self.window(&numbers, params, ["filter", "filter-crs"]).map(|window| (numbers, Arc::new(window)))
        });
        Ok(Query { class, bbox, windows: windows.collect::<Result<_>>()?, filter, sort: Vec::new() })
    }

    fn bbox(&self, params: &Values) -> Result<Option<Arc<Window>>> {
        for name in ["bbox-crs", "filter-crs"].into_iter().filter(|name| params.text(name).is_some()) {
            self.system(params, name)?;
        }
        params
            .numbers("bbox")?
            .map(|numbers| self.window(&numbers, params, ["bbox", "bbox-crs"]).map(Arc::new))
            .transpose()
    }

    /// Everything that the item routes take.
    pub fn item_query(&self, position: u32, class: &FeatureClass, params: &Values) -> Result<Query> {
        let schema = |name: &str| queryable(class, name);
        let mut terms = Vec::new();
        if let Some(mut filter) = cql2(params)? {
            filter.bind(&schema).map_err(|cause| ApiError::parameter("filter", cause))?;
            terms.push(filter);
        }
        for (name, value) in &params.fields {
            let field = Operand::property(name);
            let mut test = if value.is_empty() {
                Expr::IsNull(field)
            } else {
                Expr::Compare(Comparison::Equal, field, Operand::Text(value.clone()))
            };
            test.bind(&schema).map_err(|cause| match cause {
                FilterError::UnknownProperty(_) if name != "id" => ApiError::parameter(
                    name,
                    format!("it is neither a parameter nor a field of `{}`", class.object.id),
                ),
                other => ApiError::parameter(name, other),
            })?;
            terms.push(test);
        }
        terms.extend(params.text("datetime").map(|text| datetime(text, class)).transpose()?.flatten());
        let query = self.query(
            position,
            self.bbox(params)?,
            (!terms.is_empty()).then_some(Expr::And(terms)),
            params,
        )?;
        Ok(Query {
            sort: params.text("sortby").map(|text| sort_keys(text, class)).transpose()?.unwrap_or_default(),
            ..query
        })
    }

    /// For routes that span collections: a query for each of `classes` that `collection` names and that has the
    /// filter's fields.
    pub fn queries(&self, classes: impl Iterator<Item = u32>, params: &Values) -> Result<Vec<Query>> {
        let revision = &self.view.revision;
        let position = |id: &str| {
            revision
                .class(id)
                .map(|found| found.0)
                .ok_or_else(|| ApiError::parameter("collection", format!("there is no collection `{id}`")))
        };
        let named = |text: &str| {
            position(text)
                .map(|only| vec![only])
                .or_else(|_| text.split(',').map(position).collect::<Result<Vec<u32>>>())
        };
        let (named, bbox, filter) =
            (params.text("collection").map(named).transpose()?, self.bbox(params)?, cql2(params)?);
        let (mut queries, mut refusal) = (Vec::new(), None);
        for class in classes.filter(|class| named.as_ref().is_none_or(|named| named.contains(class))) {
            let mut filter = filter.clone();
            match filter.as_mut().map_or(Ok(()), |filter| {
                filter.bind(&|name| queryable(&revision.project.classes[class as usize], name))
            }) {
                Ok(()) => queries.push(self.query(class, bbox.clone(), filter, params)?),
                Err(cause) => _ = refusal.get_or_insert(cause),
            }
        }
        refusal
            .filter(|_| queries.is_empty())
            .map_or(Ok(queries), |cause| Err(ApiError::parameter("filter", cause)))
    }
}

fn queryable(class: &FeatureClass, name: &str) -> Option<Type> {
    class.property_type(name).or((name == filter::GEOMETRY).then_some(Type::Other))
}

fn cql2(params: &Values) -> Result<Option<Expr>> {
    let language = params.choice("filter-lang", &["cql2-text", "cql2-json"])?;
    let parse = |text: &str| {
        if language.map_or(text.trim_start().starts_with('{'), |name| name == "cql2-json") {
            cql2_json::parse(text)
        } else {
            cql2_text::parse(text)
        }
    };
    params
        .text("filter")
        .map(|text| parse(text).map_err(|cause| ApiError::parameter("filter", cause)))
        .transpose()
}

/// As OGC requires, a feature with no time matches every interval.
fn datetime(text: &str, class: &FeatureClass) -> Result<Option<Expr>> {
    // An unescaped plus sign arrives as a space.
    let (text, day) =
        (if text.contains('T') { text.replace(' ', "+") } else { text.into() }, 86_400_000_000 - 1);
    let (from, to) = text.split_once('/').unwrap_or((&text, &text));
    let moment = |end: &str, rest_of_day: i64| match time::instant(end) {
        _ if matches!(end, "" | "..") && text.contains('/') => Ok(None),
        Some(instant) => Ok(Some(instant + if end.contains(['T', 't', ' ']) { 0 } else { rest_of_day })),
        None => Err(ApiError::parameter(
            "datetime",
            format!("`{end}` is not a date or time such as 2024-01-31T12:00:00Z"),
        )),
    };
    let ends = [(Comparison::GreaterOrEqual, moment(from, 0)?), (Comparison::LessOrEqual, moment(to, day)?)];
    if ends[0].1.zip(ends[1].1).is_some_and(|(from, to)| from > to) {
        return Err(ApiError::parameter("datetime", "the interval ends before it starts"));
    }
    Ok(class.fields.iter().find(|field| field.kind.value_type() == Type::Time).map(|field| {
        let field = Operand::Property(field.name.clone(), Type::Time);
        let tests = ends
            .into_iter()
            .filter_map(|(test, end)| Some(Expr::Compare(test, field.clone(), Operand::Time(end?))));
        Expr::Or(vec![Expr::And(tests.collect()), Expr::IsNull(field)])
    }))
}

fn sort_keys(text: &str, class: &FeatureClass) -> Result<Vec<SortKey>> {
    let key = |word: &str| {
        let name = word.strip_prefix(['+', '-', ' ']).filter(|_| class.field(word).is_none()).unwrap_or(word);
        let (descending, name) = (
            word.len() > name.len() && word.starts_with('-'),
            if name == "id" && class.field(name).is_none() { filter::ID } else { name },
        );
        let value_type = class.property_type(name).filter(|value_type| *value_type != Type::Other);
        let value_type = value_type.ok_or_else(|| {
            ApiError::parameter("sortby", format!("`{name}` is not a field that has an order"))
        })?;
        Ok(SortKey { property: Operand::Property(name.into(), value_type), descending })
    };
    if text.split(',').count() > 16 {
        Err(ApiError::parameter("sortby", "it names over 16 fields"))
    } else {
        text.split(',').map(key).collect()
    }
}
