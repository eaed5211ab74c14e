//! A smooth criterion in its box.

use crate::criterion::smooth::{Region, Smooth};
use crate::runtime::host::Control;

pub struct Surface<'a> {
    pub criterion: &'a dyn Smooth,
    pub region: Region<'a>,
}

impl<'a> Surface<'a> {
    pub fn new(
        criterion: &'a dyn Smooth,
        sides: &'a [f64],
        fixed: usize,
        (targets, shares): (&'a [f64], &[f64]),
        control: &'a Control,
    ) -> Self {
        let log_shares = shares.iter().map(|share| share.ln()).collect();
        Self { criterion, region: Region { sides, fixed, targets, log_shares, control } }
    }

    /// About how many distance evaluations one loss takes.
    pub fn work(&self, points: &[f64]) -> f64 {
        self.criterion.work(&self.region, (points.len() / self.region.dim()) as f64)
    }

    pub fn loss(&self, points: &[f64], sharpness: f64, slope: Option<&mut [f64]>) -> f64 {
        self.criterion.loss(&self.region, points, sharpness, slope)
    }

    pub fn true_loss(&self, points: &[f64]) -> f64 {
        self.loss(points, f64::INFINITY, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::criterion::CriterionRequest;
    use crate::runtime::host::run_briefly;
    use crate::search::Random;
    use rand::{Rng, SeedableRng};

    #[test]
    fn slopes_agree_with_differences() {
        let objectives = [
            ("coverage", vec![-f64::INFINITY, f64::INFINITY]),
            ("spread", vec![-f64::INFINITY, -f64::INFINITY]),
            ("coverage", vec![-5.0, 1.0]),
            ("spread", vec![-2.0, -7.0]),
            ("projection", vec![0.3]),
            ("max_pro", vec![]),
        ];
        let mut random = Random::seed_from_u64(1);
        for ((name, numbers), dim) in
            objectives.iter().flat_map(|o| (1..=5).map(move |dim| (o, dim)))
        {
            let mut draw = |count| (0..count * dim).map(|_| random.random()).collect::<Vec<f64>>();
            let (points, targets, sides) = (draw(7), draw(40), vec![1.0; dim]);
            let checked = run_briefly(|control| {
                let objective = CriterionRequest { name, numbers, model: None }.objective()?;
                let surface = Surface::new(
                    objective.smooth().unwrap(),
                    &sides,
                    2,
                    (&targets, &[1.0; 40]),
                    control,
                );
                let mut slope = vec![0.0; points.len()];
                surface.loss(&points, 30.0, Some(&mut slope));
                for (k, slope) in slope.into_iter().enumerate() {
                    let at = |step: f64| {
                        let mut moved = points.clone();
                        moved[k] += step;
                        surface.loss(&moved, 30.0, None)
                    };
                    let difference = (at(1e-7) - at(-1e-7)) / 2e-7;
                    assert!(
                        (slope - difference).abs() < 1e-4 * (1.0 + slope.abs()),
                        "{name} {numbers:?}"
                    );
                }
                Ok(())
            });
            assert_eq!(checked, Ok(()));
        }
    }
}
