//! A cancelled check gives nothing, and leaves the checker fit for the next one.

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use vorfeld_checker::{Checker, FileText, Files, Memory, ReadError, Sources, check_text};

use crate::incremental::outcome;
use crate::support::rounds;

/// Its types, its template and one of its entries each come in several versions.
fn grammar([types, template, entry]: [u8; 3]) -> String {
    let entries: String = (0..400).map(|n| format!("word \"w{n}\": @name(m{n}).\n")).collect();
    format!(
        "type sign [subcat: <sign>, sem: any] = s | np | t{types}.\nstart s [subcat: <>].\n\
         template name(Sem) = np [subcat: <>, sem: f{template}(Sem)].\n\
         rule apply: s [subcat: Rest, sem: S] -> ^s [subcat: <Arg> ++ Rest, sem: S], Arg.\n\
         {entries}word \"v\": s [subcat: <[subcat: <>, sem: S]>, sem: S] & t{entry}.\ntest \"w1 ww2\".\n"
    )
}

fn load(text: &str, previous: Option<&Arc<Sources>>) -> Arc<Sources> {
    Sources::load(Path::new("g.vfg"), &Memory::default().with("g.vfg", text), previous).unwrap()
}

/// The moments are left to the clock, since the result must be right for any of them.
#[test]
fn cancelling_at_any_moment_does_not_change_later_results() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut checker, mut versions) = (Checker::new("g.vfg"), [0; 3]);
    let mut sources = load(&grammar(versions), None);
    for step in 0..rounds(40) {
        versions[rng.usize(..3)] = rng.u8(..2);
        let text = grammar(versions);
        sources = load(&text, Some(&sources));
        let (cancel, delay) =
            (AtomicBool::new(false), Duration::from_micros(rng.u64(..40_000) >> rng.u8(..4)));
        let mut result = std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(delay);
                cancel.store(true, Ordering::Relaxed);
            });
            checker.check_sources(&sources, &cancel)
        });
        if step % 3 == 0 {
            result = Some(checker.check_sources(&sources, &AtomicBool::new(false)).unwrap());
        }
        if let Some(result) = result {
            assert_eq!(outcome(&result), outcome(&check_text(&text)), "step {step}");
        }
    }
}

#[test]
fn what_was_compiled_before_outlives_a_cancelled_check() {
    for edited in [[1, 0, 0], [0, 0, 1]] {
        let mut checker = Checker::new("g.vfg");
        let first = load(&grammar([0; 3]), None);
        let before = checker.check_sources(&first, &AtomicBool::new(false)).unwrap();
        let second = load(&grammar(edited), Some(&first));
        assert!(checker.check_sources(&second, &AtomicBool::new(true)).is_none());
        let after =
            checker.check_sources(&load(&grammar([0; 3]), Some(&second)), &AtomicBool::new(false)).unwrap();
        assert!(Arc::ptr_eq(&before.grammar().entries[200], &after.grammar().entries[200]));
    }
}

#[test]
fn parsing_stops_within_a_file() {
    struct Impatient(Cell<usize>);
    impl Files for Impatient {
        fn read(&self, _: &Path) -> Result<FileText, ReadError> {
            Ok(grammar([0; 3]).as_str().into())
        }
        fn is_cancelled(&self) -> bool {
            self.0.replace(self.0.get() + 1) >= 100
        }
    }
    let files = Impatient(Cell::new(0));
    assert_eq!(Sources::load(Path::new("g.vfg"), &files, None).err(), Some(ReadError::Cancelled));
    assert_eq!(files.0.get(), 101);
}

#[test]
fn one_declaration_can_be_compiled_alone() {
    let sources = load(&grammar([0; 3]), None);
    let entry = sources.declarations().nth(104).unwrap().id;
    let compilation = vorfeld_checker::Compilation::of_one(&sources, entry);
    let forms: Vec<_> = compilation.grammar().entries.iter().map(|entry| &entry.form).collect();
    assert_eq!(forms, ["w100"]);
    assert!(compilation.compiled(entry).is_some() && !compilation.is_complete());
}
