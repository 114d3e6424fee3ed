//! Lets small lookups that wait at the same time share one statement, whose round trip costs more than they do.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tokio::sync::oneshot;

use super::{Result, StoreError};

/// How long a lookup waits for the statement before it. Then it goes alone.
const PATIENCE: Duration = Duration::from_millis(100);

pub struct Together<K, V> {
    waiting: Mutex<Vec<(K, oneshot::Sender<V>)>>,
    turn: tokio::sync::Mutex<()>,
}

impl<K, V> Default for Together<K, V> {
    fn default() -> Self {
        Self { waiting: Mutex::default(), turn: tokio::sync::Mutex::default() }
    }
}

impl<K: Clone, V> Together<K, V> {
    fn waiting(&self) -> std::sync::MutexGuard<'_, Vec<(K, oneshot::Sender<V>)>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `fetch` gives a value for each key, in order. The answer always comes from a call that began after this one,
    /// so it is never stale. With no statement under way, nothing waits for company that has yet to come.
    pub async fn get<F: Future<Output = Result<Vec<V>>>>(
        &self,
        key: K,
        fetch: impl Fn(Vec<K>) -> F,
    ) -> Result<V> {
        let (sender, mut answer) = oneshot::channel();
        self.waiting().push((key.clone(), sender));
        let turn = tokio::select! {
            biased;
            value = &mut answer => match value {
                Ok(value) => return Ok(value),
                Err(_) => None,
            },
            turn = tokio::time::timeout(PATIENCE, self.turn.lock()) => turn.ok(),
        };
        if let Some(_turn) = turn.filter(|_| answer.is_empty()) {
            // Requests that have already arrived get as far as here first.
            tokio::task::yield_now().await;
            let waiting = std::mem::take(&mut *self.waiting());
            let (keys, senders): (Vec<_>, Vec<_>) =
                waiting.into_iter().filter(|each| !each.1.is_closed()).unzip();
            if !keys.is_empty() {
                senders
                    .into_iter()
                    .zip(fetch(keys).await?)
                    .for_each(|(sender, value)| _ = sender.send(value));
            }
        }
        answer.close();
        if let Ok(value) = answer.try_recv() {
            return Ok(value);
        }
        // The statement ahead is slow, or the one that had the key has failed or lost its client.
        fetch(vec![key]).await?.pop().ok_or_else(|| StoreError::damaged("a lookup has no answer"))
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use futures_util::FutureExt;
    use futures_util::future::{join, join_all};

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn lookups_that_wait_together_share_a_call_and_get_their_own_values() {
        let (together, calls) = (Together::default(), RefCell::new(Vec::new()));
        let squares = |keys: Vec<u32>| {
            calls.borrow_mut().push(keys.clone());
            async move { Ok(keys.iter().map(|key| key * key).collect()) }
        };
        let values = join_all([3, 1, 3, 2].map(|key| together.get(key, squares).map(Result::ok))).await;
        assert_eq!(values, [9, 1, 9, 4].map(Some));
        assert_eq!(*calls.borrow(), [[3, 1, 3, 2]]);
    }

    #[tokio::test(start_paused = true)]
    async fn a_lookup_never_takes_the_answer_of_a_call_that_began_before_it() {
        let (together, state) = (Together::default(), RefCell::new("old"));
        let read = |keys: Vec<()>| {
            let seen = *state.borrow();
            tokio::time::sleep(PATIENCE / 2).map(move |()| Ok(vec![seen; keys.len()]))
        };
        let later = async {
            tokio::time::sleep(PATIENCE / 4).await;
            state.replace("new");
            together.get((), read).await
        };
        let (first, second) = join(together.get((), read), later).await;
        assert_eq!((first.ok(), second.ok()), (Some("old"), Some("new")));
    }

    #[tokio::test(start_paused = true)]
    async fn a_call_that_fails_or_hangs_does_not_take_the_others_with_it() {
        let together = Together::default();
        let own = |keys: Vec<u32>| async move { Ok(keys) };
        let (failed, other) =
            join(together.get(1, |_| async { Err(StoreError::Deleted) }), together.get(2, own)).await;
        assert_eq!((failed.ok(), other.ok()), (None, Some(2)));
        let hung = tokio::time::timeout(10 * PATIENCE, together.get(1, |_| std::future::pending()));
        let (hung, other) = join(hung, tokio::time::timeout(2 * PATIENCE, together.get(2, own))).await;
        assert!(hung.is_err() && matches!(other, Ok(Ok(2))));
    }
}
