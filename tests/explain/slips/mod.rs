//! Plants one slip in a grammar, runs a test that it fails, and asks whether the first cause points into the
//! changed declaration.
//!
//! The measurement for `docs/explain.md` takes some minutes, even when it is optimised:
//!
//! ```text
//! VORFELD_LONG=1 VORFELD_CORPUS=… cargo test --release --test explain slips -- --nocapture
//! ```
//!
//! It runs on the held-out half of the grammars, and does not say which slips were missed. `VORFELD_TUNE=1` runs
//! on the other half and lists the misses; a name in place of the 1 picks the grammars that contain it.

mod grammars;
mod planting;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

use fastrand::Rng;
use grammars::{Subject, is_held_out};
use planting::Kind;
use vorfeld_checker::suite::{Cause, Example, Runner, Verdict, brief};
use vorfeld_checker::{Analysis, Checker, DeclId, Severity, TestCase};
use vorfeld_engine::Budget;

/// For each slip that is wanted, so many are tried. Most leave all tests passing, or are errors.
const ATTEMPTS: usize = 12;

#[derive(Clone, Copy, Default)]
struct Score {
    slips: usize,
    /// The changed declaration has one of the first five places, or the first.
    among_five: usize,
    first: usize,
    with_fix: usize,
    time: Duration,
}

impl Score {
    fn add(&mut self, other: Score) {
        self.slips += other.slips;
        self.among_five += other.among_five;
        self.first += other.first;
        self.with_fix += other.with_fix;
        self.time += other.time;
    }

    fn print(&self, name: &str) {
        let Score { slips, among_five, first, with_fix, time } = *self;
        let each = time / slips.max(1) as u32;
        println!(
            "{name:20} {slips:4} slips, among five {among_five:4}, first {first:4}, with a fix {with_fix:4}, {each:.2?} each"
        );
    }
}

fn errors(analysis: &Analysis) -> usize {
    analysis.diagnostics().iter().filter(|found| found.severity == Severity::Error).count()
}

/// The tests that pass, each with whether it is starred.
fn passing(analysis: &Analysis) -> Vec<(DeclId, bool)> {
    let mut runner = Runner::terse(analysis);
    let tests = analysis.tests().filter_map(|(decl, _)| match decl.test()? {
        TestCase::Parse { is_starred, .. } => Some((decl.id, is_starred)),
        TestCase::Generate { .. } => None,
    });
    tests.filter(|&(id, _)| runner.run(id, &Budget::default()).passed()).collect()
}

fn causes(analysis: &Analysis, test: DeclId) -> Vec<Cause> {
    let (example, mut runner) = (Example::of(analysis, test).unwrap(), Runner::new(analysis));
    // As in `vorfeld test`, unless the code is too slow for that time limit.
    let budget = if cfg!(debug_assertions) { crate::patient() } else { brief(&Budget::default()) };
    match example.is_starred(analysis) {
        true => runner.missing_constraints(&example, &budget),
        false => runner.blame_grammar(&example, &budget).causes,
    }
}

/// Plants up to `each` slips of each kind.
fn measure(subject: &Subject, each: usize, lists_misses: bool) -> BTreeMap<Kind, Score> {
    let mut checker = Checker::new(&subject.root);
    let original = checker.check(&subject.files).unwrap();
    let (mut tests, mut random) = (passing(&original), Rng::with_seed(1));
    let mut by_kind: BTreeMap<Kind, Vec<_>> = BTreeMap::new();
    for decl in original.declarations() {
        for slip in planting::slips(&original, decl) {
            by_kind.entry(slip.kind).or_default().push((decl.id, slip));
        }
    }
    let quick = Budget { time: Duration::from_secs(3), edges: 200_000, ..Budget::default() };
    let mut scores: BTreeMap<Kind, Score> = BTreeMap::new();
    for (kind, mut slips) in by_kind {
        random.shuffle(&mut slips);
        let score = scores.entry(kind).or_default();
        for (id, slip) in slips.into_iter().take(ATTEMPTS * each) {
            let file = original.file(id.file);
            let mut text = file.text.to_string();
            text.replace_range(slip.span.range(), &slip.text);
            let changed = checker.check(&subject.files.clone().with(&file.path, &text)).unwrap();
            if errors(&changed) > errors(&original) {
                continue;
            }
            random.shuffle(&mut tests);
            let mut runner = Runner::terse(&changed);
            let fails = |&&(test, is_starred): &&(DeclId, bool)| {
                is_starred == (kind == Kind::ConstraintDropped) && {
                    let outcome = runner.run(test, &quick);
                    outcome.verdict == Verdict::Failed && (is_starred || outcome.summary == "no reading")
                }
            };
            let Some(&(test, _)) = tests.iter().find(fails) else { continue };
            let began = Instant::now();
            let causes = causes(&changed, test);
            let own = Score { time: began.elapsed(), ..judge(&changed, id, &causes) };
            if lists_misses && own.among_five == 0 && kind != Kind::ConstraintDropped {
                let (line, old) = (file.line_column(slip.span.start).0, &file.text[slip.span.range()]);
                let (name, label) =
                    (file.path.file_name().unwrap().display(), changed.declaration(test).test_label());
                println!(
                    "  missed {kind:?} in {} {name}:{line}, {:?} for {old:?}; {label} ({:.1?})",
                    subject.name, slip.text, own.time
                );
                println!("      {}", causes.first().map_or("no cause", |cause| &cause.message));
            }
            score.add(own);
            if score.slips == each {
                break;
            }
        }
    }
    scores
}

fn judge(analysis: &Analysis, changed: DeclId, causes: &[Cause]) -> Score {
    let whole = analysis.declaration(changed).whole();
    let sites = causes.first().into_iter().flat_map(|cause| &cause.sites).take(5);
    let is_inside = |site: &vorfeld_checker::Label| {
        site.place.file == whole.file && whole.span.range().contains(&(site.place.span.start as usize))
    };
    let rank = sites.into_iter().position(is_inside);
    let with_fix = causes.first().is_some_and(|cause| cause.fix.is_some());
    Score {
        slips: 1,
        among_five: rank.is_some().into(),
        first: (rank == Some(0)).into(),
        with_fix: with_fix.into(),
        time: Duration::ZERO,
    }
}

/// Prints the figures, and returns the score of the slips that cost a right sentence its readings.
fn report(subjects: &[Subject], each: impl Fn(&Subject) -> usize, lists_misses: bool) -> Score {
    let (mut families, mut kinds, mut all) =
        (BTreeMap::<_, Score>::new(), BTreeMap::<_, Score>::new(), Score::default());
    for subject in subjects {
        let scores = measure(subject, each(subject), lists_misses);
        if lists_misses {
            let mut own = Score::default();
            scores.values().for_each(|&score| own.add(score));
            own.print(&subject.name);
        }
        for (kind, score) in scores {
            kinds.entry(kind).or_default().add(score);
            if kind != Kind::ConstraintDropped {
                families.entry(subject.family).or_default().add(score);
                all.add(score);
            }
        }
    }
    kinds.iter().for_each(|(kind, score)| score.print(&format!("{kind:?}")));
    for (family, score) in families {
        score.print(&format!("{family} ({})", subjects.iter().filter(|it| it.family == family).count()));
    }
    all.print("all right sentences");
    all
}

#[test]
fn a_slip_in_a_small_sample_is_found() {
    let subjects = grammars::samples(&|name| ["coordination.vfg", "domains/markers.vfg"].contains(&name));
    let Score { slips, among_five, .. } = report(&subjects, |_| 1, false);
    assert!(slips >= 6 && among_five * 100 >= slips * 85, "{among_five} of {slips}");
}

#[test]
fn the_changed_declaration_is_among_the_first_five_places() {
    let (corpus, tuned) = (std::env::var_os("VORFELD_CORPUS"), std::env::var("VORFELD_TUNE").ok());
    let Some(corpus) =
        corpus.filter(|_| std::env::var_os("VORFELD_LONG").is_some() && !cfg!(debug_assertions))
    else {
        return eprintln!("skipped: the measurement needs --release, VORFELD_LONG and VORFELD_CORPUS");
    };
    let is_wanted = |name: &str| match &tuned {
        Some(part) => !is_held_out(name) && (part == "1" || part.split(',').any(|part| name.contains(part))),
        None => is_held_out(name),
    };
    let mut subjects = grammars::samples(&is_wanted);
    subjects.extend(grammars::imported(Path::new(&corpus), &is_wanted));
    subjects.extend(grammars::matrix(Path::new(&corpus), &is_wanted));
    let each = |subject: &Subject| if subject.family == "samples" && tuned.is_none() { 2 } else { 1 };
    let Score { slips, among_five, .. } = report(&subjects, each, tuned.is_some());
    assert!(among_five * 100 >= slips * 85, "{among_five} of {slips}");
}
