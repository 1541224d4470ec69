//! A study's answer in one sentence.

use crate::{
    experiment::{Results, Verdict},
    scenario::Scenario,
    text::number::{counted, rounded},
};

/// Flows that differ by less than this share look the same, however sure the difference is.
const LEAST_LEAD: f64 = 0.002;

impl Results {
    /// The answer in one sentence, as the report has it. Its wording may change.
    pub fn headline(&self) -> String {
        match self.findings() {
            [] => of_flows(self),
            [finding] if self.plan().program.is_some() => match finding.verdict {
                Verdict::Equivalent => "The program's flow agrees with the reference's",
                Verdict::Biased => "The program's flow differs from the reference's",
                _ => "The program cannot be judged yet",
            }
            .into(),
            _ => of_verdicts(self),
        }
    }
}

fn of_verdicts(results: &Results) -> String {
    let findings = results.findings();
    let clause = |(verdict, deed): (Verdict, &str)| {
        let judged = findings.iter().filter(|finding| finding.verdict == verdict);
        let names: Vec<&str> = judged.map(|finding| finding.generator.as_str()).collect();
        let who = match names[..] {
            [] => return None,
            [one] if one.len() < 40 => one.to_owned(),
            [_] if findings.len() == 1 => "The generator".into(),
            [one, other] if one.len() + other.len() < 40 => format!("{one} and {other}"),
            _ => format!("{} of {}", names.len(), counted(findings.len() as u64, "generator")),
        };
        Some(format!("{who} {deed}"))
    };
    let deeds = [
        (Verdict::Biased, "changed the result"),
        (Verdict::Exhausted, "ran out of numbers"),
        (Verdict::Inconclusive, "cannot be judged yet"),
    ];
    let clauses: Vec<String> = deeds.into_iter().filter_map(clause).collect();
    if clauses.is_empty() {
        let tolerance = (results.plan().scenario.tolerance * 1e12).round() / 1e10;
        return format!("No generator changed the flow by {tolerance}% or more");
    }
    clauses.join("; ")
}

struct Flow {
    point: usize,
    mean: f64,
    /// Half its 95% interval.
    margin: f64,
}

/// Of the first generator that has not run out of numbers.
fn of_flows(results: &Results) -> String {
    let scenario = &results.plan().scenario;
    let has_lasted = |&generator: &usize| {
        (0..scenario.points()).all(|point| !results.ledger.is_exhausted(generator, point))
    };
    let generator = (0..scenario.generators.len()).find(has_lasted).unwrap_or(0);
    let flow = |point: usize| {
        let summary = results.summary(generator, point, Scenario::FLOW);
        let margin = summary.interval.map_or(0.0, |(low, high)| (high - low) / 2.0);
        Some(Flow { point, mean: summary.mean?, margin })
    };
    let flows: Vec<Flow> = (0..scenario.points()).filter_map(flow).collect();
    let Some(best) = flows.iter().max_by(|a, b| a.mean.total_cmp(&b.mean)) else {
        return "No run has a flow".into();
    };
    let is_tied =
        |other: &&Flow| best.mean - other.mean <= (best.margin + other.margin).max(LEAST_LEAD * best.mean);
    let tied = flows.iter().filter(is_tied).count();
    let amount = format!(
        "{} vehicles a step, or {:.0} an hour in each lane",
        rounded(best.mean, 3),
        scenario.units.vehicles_an_hour(best.mean)
    );
    let with = if scenario.generators.len() > 1 {
        format!(" of {}", results.plan().label(generator))
    } else {
        String::new()
    };
    match tied {
        _ if scenario.points() == 1 => format!("The flow{with} is {amount}"),
        // Nothing tells a lead from chance.
        _ if scenario.replications == 1 => {
            let lowest = flows.iter().fold(best.mean, |lowest, flow| lowest.min(flow.mean));
            format!("In single runs, the flow{with} is from {} up to {amount}", rounded(lowest, 3))
        }
        _ if tied == flows.len() => format!("No sweep point stands out: the flow{with} is up to {amount}"),
        1 => {
            let place = scenario.place(best.point);
            format!("The flow{with} is highest with {place}: {amount}")
        }
        _ => format!(
            "{tied} of {} tie for the top flow{with}, within their intervals: up to {amount}",
            counted(flows.len() as u64, "sweep point")
        ),
    }
}
