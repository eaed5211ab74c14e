//! The parts of a request that several calls share.

use crate::convert::{Numbers, Request, to_matrix};
use crate::wording::{CellNumbers, to_r_error};
use coverdesign_core::{
    self as engine, Constraint, ConstraintRequest, CriterionRequest, Matrix, MetricSpec, Model,
    Places, Rows, Scale,
};
use savvy::Result;

impl Request {
    pub fn metric(&self, argument: &str) -> Result<MetricSpec> {
        if self.has("distances") {
            return Ok(MetricSpec::function(argument));
        }
        let columns = self.vector("categorical")?.unwrap_or_default();
        let categorical: Vec<usize> = columns.iter().map(|&column| column as usize - 1).collect();
        let (name, parameter) = (self.text("metric")?, self.optional_number("parameter")?);
        MetricSpec::parse(argument, &name, parameter, &categorical).map_err(to_r_error)
    }

    pub fn model(&self) -> Result<Model> {
        let (range, nugget) = (self.number("range")?, self.number("nugget")?);
        let (correlation, power) = (self.text("correlation")?, self.optional_number("power")?);
        Model::new(&correlation, range, power, nugget, &self.text("trend")?).map_err(to_r_error)
    }

    /// From the caller's seed, or else from the bits of R's uniform draws.
    pub fn seeds(&self) -> Result<Vec<u64>> {
        if let Some(draws) = self.vector("draws")? {
            return Ok(draws.into_iter().map(f64::to_bits).collect());
        }
        Ok(engine::run_seeds(self.number("seed")? as i128, self.number("nruns")? as usize))
    }
}

pub struct Criterion {
    name: String,
    numbers: Vec<f64>,
    model: Option<Request>,
}

impl Criterion {
    pub fn of(request: &Request) -> Result<Self> {
        let criterion = request.part("criterion")?;
        Ok(Self {
            name: criterion.text("name")?,
            numbers: criterion.vector("numbers")?.unwrap_or_default(),
            model: criterion.has("model").then(|| criterion.part("model")).transpose()?,
        })
    }

    pub fn read(&self) -> Result<CriterionRequest<'_>> {
        let model = self.model.as_ref().map(Request::model).transpose()?;
        Ok(CriterionRequest { name: &self.name, numbers: &self.numbers, model })
    }
}

enum Rule {
    Separation { request: Request, places: Option<Numbers> },
    Quotas { groups: Vec<u32>, names: Vec<String>, limits: Option<Vec<(f64, f64)>> },
    Budget { costs: Vec<f64>, total: f64 },
}

impl Rule {
    fn of(request: Request) -> Result<Self> {
        if let Some(costs) = request.vector("costs")? {
            return Ok(Self::Budget { costs, total: request.number("total")? });
        }
        if let Some(groups) = request.vector("groups")? {
            let ends = request.vector("lows")?.zip(request.vector("highs")?);
            return Ok(Self::Quotas {
                groups: groups.into_iter().map(|group| group as u32 - 1).collect(),
                names: request.texts("names")?.unwrap_or_default(),
                limits: ends.map(|(lows, highs)| lows.into_iter().zip(highs).collect()),
            });
        }
        let places = request.has("places").then(|| request.numbers("places")).transpose()?;
        Ok(Self::Separation { request, places })
    }

    fn read(&self) -> Result<Constraint<'_>> {
        Ok(match self {
            Self::Separation { request, places } => Constraint::Separation {
                distance: request.number("distance")?,
                on: match places {
                    Some(places) => {
                        Places::Other(places.table("Separation", request.texts("columns")?))
                    }
                    None if request.has("is_scaled") => Places::Scaled,
                    None => Places::Unscaled,
                },
                metric: request.has("metric").then(|| request.metric("metric")).transpose()?,
            },
            Self::Quotas { groups, names, limits } => {
                Constraint::Quotas { groups, names, limits: limits.as_deref() }
            }
            Self::Budget { costs, total } => Constraint::Budget { costs, total: *total },
        })
    }
}

/// What the engine's setting borrows.
pub struct Setting<'a> {
    request: &'a Request,
    values: Numbers,
    targets: Option<Numbers>,
    weights: Option<Vec<f64>>,
    scale_name: Option<String>,
    eligible: Option<Vec<bool>>,
    rules: Vec<Rule>,
}

impl<'a> Setting<'a> {
    pub fn of(request: &'a Request) -> Result<Self> {
        Ok(Self {
            request,
            values: request.numbers("values")?,
            targets: request.has("targets").then(|| request.numbers("targets")).transpose()?,
            weights: request.vector("weights")?,
            scale_name: request.has("scale").then(|| request.text("scale")).transpose()?,
            eligible: request.flags("eligible")?,
            rules: request.parts("rules")?.into_iter().map(Rule::of).collect::<Result<_>>()?,
        })
    }

    pub fn read(&self) -> Result<engine::Setting<'_>> {
        let (request, columns) = (self.request, self.request.texts("columns")?);
        let mut fixed: Vec<(&str, Rows)> = Vec::new();
        for argument in ["ids", "fixed"] {
            fixed.extend(request.rows(argument)?.map(|rows| (argument, rows)));
        }
        let outside: Option<Matrix> = request.optional("outside").map(to_matrix).transpose()?;
        Ok(engine::Setting {
            candidates: self.values.table("candidates", columns.clone()),
            targets: self.targets.as_ref().map(|targets| targets.table("targets", columns)),
            weights: self.weights.as_deref(),
            fixed,
            outside: outside.unwrap_or_default(),
            metric: request.metric("metric")?,
            scale: match request.vector("divisors")? {
                Some(divisors) => Scale::Divisors(divisors),
                None => Scale::Named(self.scale_name.as_deref().unwrap_or("unscaled")),
            },
            constraints: ConstraintRequest {
                eligible: self.eligible.as_deref(),
                list: self.rules.iter().map(Rule::read).collect::<Result<_>>()?,
            },
        })
    }
}

impl CellNumbers for Request {
    fn cell(&self, of: &str, offset: usize) -> Option<f64> {
        let field = match of {
            "candidates" | "Separation" => "cells",
            "targets" => "target_cells",
            _ => return None,
        };
        self.vector(field).ok()??.get(offset).copied()
    }
}
