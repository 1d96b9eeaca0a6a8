//! Speed ratios over rows, and the targets that are stated on them.

use super::figure;
use crate::race::median;

/// How many times faster one engine is than another, row by row.
#[derive(Clone, Default)]
pub struct Ratios {
    /// Who against whom.
    pub title: String,
    /// The rows that both got right.
    pub rows: Vec<(String, f64)>,
    /// The rows that only the other engine got right. With any, no target is met.
    pub forfeits: usize,
}

/// A goal and its measurement.
pub struct Target {
    /// What is asked for.
    pub goal: String,
    /// What was found.
    pub measured: String,
    /// Whether that is good enough.
    pub met: bool,
}

/// What a target asks of a set of speed ratios.
#[derive(Clone, Copy)]
pub enum Bound {
    /// The geometric mean is at least this.
    Mean(f64),
    /// The median is at least this.
    Median(f64),
    /// Every row is at least this.
    Every(f64),
    /// The time taken is at most this many times the other's, in geometric mean.
    MeanTime(f64),
}

impl Ratios {
    /// No rows yet.
    pub fn new(title: impl Into<String>) -> Ratios {
        Ratios { title: title.into(), ..Ratios::default() }
    }

    /// Adds a row, from the seconds that each side took if it ran.
    pub fn add(&mut self, name: &str, ours: Option<f64>, theirs: Option<f64>) {
        match (ours, theirs) {
            (Some(ours), Some(theirs)) => self.rows.push((name.into(), theirs / ours)),
            (None, Some(_)) => self.forfeits += 1,
            (_, None) => {}
        }
    }

    /// The rows with a `wanted` name, with `suffix` after the title. Forfeits have no name, so all are kept.
    pub fn part(&self, suffix: &str, wanted: impl Fn(&str) -> bool) -> Ratios {
        let rows = self.rows.iter().filter(|(name, _)| wanted(name)).cloned().collect();
        Ratios { title: format!("{}{suffix}", self.title), rows, forfeits: self.forfeits }
    }

    /// The geometric mean.
    pub fn mean(&self) -> f64 {
        (self.rows.iter().map(|(_, ratio)| ratio.ln()).sum::<f64>() / self.rows.len() as f64).exp()
    }

    fn median(&self) -> f64 {
        median(&self.rows.iter().map(|row| row.1).collect::<Vec<_>>())
    }

    fn below(&self, least: f64) -> usize {
        self.rows.iter().filter(|row| row.1 < least).count()
    }

    fn worst(&self) -> Option<String> {
        let (name, ratio) = self.rows.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(format!("{}× {name}", figure(*ratio)))
    }

    /// The headings for [`Ratios::summary`].
    pub const SUMMARY: [&str; 6] = ["", "rows", "lost", "geometric mean", "median", "worst"];

    /// A line of a table, if there are rows.
    pub fn summary(&self) -> Option<Vec<String>> {
        let worst = self.worst()?;
        let [rows, lost] = [self.rows.len(), self.below(1.0)].map(|count| count.to_string());
        let [mean, median] = [self.mean(), self.median()].map(|ratio| format!("{}×", figure(ratio)));
        Some(vec![self.title.clone(), rows, lost, mean, median, worst])
    }

    /// Judges the ratios against each bound. Where nothing was measured there is no verdict.
    pub fn targets(&self, bounds: &[Bound]) -> Vec<Target> {
        if self.rows.is_empty() && self.forfeits == 0 {
            return Vec::new();
        }
        bounds.iter().map(|&bound| self.target(bound)).collect()
    }

    fn target(&self, bound: Bound) -> Target {
        let goal = match bound {
            Bound::Mean(least) => format!("geometric mean ≥ {least}×"),
            Bound::Median(least) => format!("median ≥ {least}×"),
            Bound::Every(least) => format!("no row under {least}×"),
            Bound::MeanTime(most) => format!("at most {most}× its time"),
        };
        let rows = if self.rows.len() == 1 { "row" } else { "rows" };
        let over = |value: f64| format!("{}× over {} {rows}", figure(value), self.rows.len());
        let (mut measured, met) = match (bound, self.worst()) {
            (_, None) => ("nothing".into(), false),
            (Bound::Mean(least), _) => (over(self.mean()), self.mean() >= least),
            (Bound::Median(least), _) => (over(self.median()), self.median() >= least),
            (Bound::MeanTime(most), _) => (over(1.0 / self.mean()), 1.0 / self.mean() <= most),
            (Bound::Every(least), Some(worst)) => {
                (format!("{} under; worst {worst}", self.below(least)), self.below(least) == 0)
            }
        };
        if self.forfeits > 0 {
            measured += &format!("; no result on {} more", self.forfeits);
        }
        Target { goal: format!("{}: {goal}", self.title), measured, met: met && self.forfeits == 0 }
    }
}

#[test]
fn verdicts_follow_the_figures() {
    let verdicts = |ratios: &Ratios, bounds: &[Bound]| -> Vec<bool> {
        ratios.targets(bounds).iter().map(|target| target.met).collect()
    };
    let mut ratios = Ratios::new("a against b");
    assert!(verdicts(&ratios, &[Bound::Mean(1.0)]).is_empty());
    for theirs in [0.5, 1.0, 16.0] {
        ratios.add("row", Some(1.0), Some(theirs));
    }
    ratios.add("only ours", Some(1.0), None);
    let near = [Bound::Mean(1.99), Bound::Median(1.0), Bound::Every(0.5), Bound::MeanTime(0.51)];
    let past = [Bound::Mean(2.01), Bound::Median(1.1), Bound::Every(0.6), Bound::MeanTime(0.49)];
    assert_eq!((verdicts(&ratios, &near), verdicts(&ratios, &past)), (vec![true; 4], vec![false; 4]));
    ratios.add("only theirs", None, Some(1.0));
    assert_eq!(verdicts(&ratios, &near), [false; 4]);
}
