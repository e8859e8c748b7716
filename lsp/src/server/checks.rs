//! The checks that are running. Each is shared by all that wait for it, and is cancelled when the last one stops.

use std::sync::{Arc, Mutex};

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, WeakShared};
use rustc_hash::FxHashMap;

use super::pool::in_pool;
use crate::panics::lock;
use crate::workspace::{Checked, Failure, GrammarState};

type CheckResult = Result<Arc<Checked>, Failure>;

/// By the serial numbers of the states.
#[derive(Default)]
pub(super) struct Checks(Mutex<FxHashMap<u64, WeakShared<BoxFuture<'static, CheckResult>>>>);

impl Checks {
    pub(super) async fn of(&self, state: &Arc<GrammarState>) -> CheckResult {
        if let Some(checked) = state.checked() {
            return checked;
        }
        let check = {
            let mut running = lock(&self.0);
            running.retain(|_, check| check.upgrade().is_some());
            running.get(&state.serial).and_then(WeakShared::upgrade).unwrap_or_else(|| {
                let check = run(state.clone()).boxed().shared();
                running.extend(check.downgrade().map(|weak| (state.serial, weak)));
                check
            })
        };
        check.await
    }
}

async fn run(state: Arc<GrammarState>) -> CheckResult {
    let checked = in_pool(move |cancel| state.check(cancel)).await?;
    checked.expect("a check is cancelled only by dropping this future")
}
