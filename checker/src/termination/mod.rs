//! The proof that parsing and generation end. It takes a grammar and returns [`Findings`], which are plain
//! data; `checks` puts them into words. `docs/termination.md` gives the argument.
//!
//! Each module uses only those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `context` | What all parts need to know of the signature, the declared paths and what rules ask for |
//! | `entry_classes` | Groups the entries that behave alike, so that one can stand for all |
//! | `measure` | Compares the sizes of meanings and lists, and counts words |
//! | `abstraction` | Cuts categories down, so that there are finitely many |
//! | `profile` | Reads each class of entries and each rule alone |
//! | `findings` | The result |
//! | `chart` | Builds all abstract categories bottom-up, and links each mother to its daughters |
//! | `blame` | Finds the cycles that nothing stops, and the entry or rule that causes each |
//! | `refinement` | Chooses the chart's precision, and raises it where a loop may not be real |
//! | `runaway` | Looks for the loops of a TDL grammar, for which there is no proof |

mod abstraction;
mod blame;
mod chart;
mod context;
mod entry_classes;
mod findings;

mod measure;
mod profile;
mod refinement;
mod runaway;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;
use vorfeld_engine::Grammar;

pub(crate) use context::Context;
pub(crate) use entry_classes::{Classes, DeclaredEntries, Membership};
pub(crate) use findings::{ClassFindings, Findings, Loop, Overflow, Producer, Risk, RuleFindings, Unclosed};
pub(crate) use measure::size::GROWS;
pub(crate) use measure::words::Placement;
pub(crate) use profile::entry::{EntryNodes, EntryProfile};
pub(crate) use runaway::{Runaway, runaways};

use context::Wanted;
use entry_classes::{ClassKey, Classifier};
use profile::GrammarProfile;
use profile::kept::{Categories, KeptClass};

/// The findings for this many lists of classes are kept. A class disappears while its only entry is half
/// typed, and is back soon after.
const FINDINGS_KEPT: usize = 4;

/// Keeps what it has proved for as long as the rules and the classes of entries stay the same.
#[derive(Default)]
pub(crate) struct Prover {
    classifier: Classifier,
    wanted: Option<Wanted>,
    /// The findings for the present rules with each recent list of classes, the latest first.
    recent: Vec<(Vec<ClassKey>, Findings)>,
    /// The classes of the last proof.
    kept: FxHashMap<ClassKey, Arc<KeptClass>>,
    categories: Categories,
}

pub(crate) struct Proof<'a> {
    pub(crate) findings: &'a Findings,
    /// The entries of the classes that the findings speak of.
    pub(crate) classes: Classes<'a>,
    pub(crate) context: Context<'a>,
}

impl Prover {
    /// To be called when anything but the entries has changed.
    pub(crate) fn forget_rules(&mut self) {
        self.wanted = None;
        self.recent.clear();
        self.kept.clear();
        self.categories.clear();
    }

    /// The entries come in `blocks`, not from `grammar`. Each block has an id that changes whenever its
    /// declarations do, and a block that the last call has seen is not read again. None if `cancel` is set.
    pub(crate) fn prove<'a, 'e>(
        &'a mut self,
        grammar: &'a Grammar,
        blocks: impl Iterator<Item = (u64, impl Iterator<Item = DeclaredEntries<'e>>)>,
        cancel: &'a AtomicBool,
    ) -> Option<Proof<'a>> {
        let mut context = Context::new(grammar);
        context.cancel = Some(cancel);
        context.wanted = self.wanted.get_or_insert_with(|| Wanted::by_rules(grammar)).clone();
        let classes = self.classifier.classify(&mut context, blocks);
        if context.is_cancelled() {
            return None;
        }
        let latest = match self.recent.iter().position(|(keys, _)| *keys == classes.keys) {
            Some(known) => self.recent.remove(known),
            None => {
                let entries = classes.first.iter().zip(&classes.keys);
                let profiles = GrammarProfile::new(
                    &context,
                    entries.map(|(it, key)| (it.entry, self.kept.remove(key))).collect(),
                );
                profiles.categories.replace(std::mem::take(&mut self.categories));
                let findings = refinement::prove(&profiles);
                self.categories = profiles.categories.take();
                // A cancelled proof may have cut its size comparisons short.
                let kept = classes.keys.iter().cloned().zip(profiles.kept);
                self.kept = kept.filter(|_| !context.is_cancelled()).collect();
                (!context.is_cancelled()).then(|| (classes.keys.clone(), findings))?
            }
        };
        self.recent.insert(0, latest);
        self.recent.truncate(FINDINGS_KEPT);
        Some(Proof { findings: &self.recent[0].1, classes, context })
    }
}
