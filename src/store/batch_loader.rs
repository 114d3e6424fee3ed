//! Lets small lookups that wait at the same time share one statement, whose round trip costs more than they
//! do.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::oneshot;

use super::{Result, StoreError};

/// How long a lookup waits for the statement ahead of it, before it runs one of its own.
const TURN_TIMEOUT: Duration = Duration::from_millis(100);

/// Lookups queue up while a statement runs. When it ends, one of them runs the next for all in the queue.
pub struct BatchLoader<K, V> {
    queue: Mutex<Vec<Lookup<K, V>>>,
    /// Held by the lookup that is running a shared statement.
    turn: tokio::sync::Mutex<()>,
}

struct Lookup<K, V> {
    key: K,
    reply: oneshot::Sender<V>,
}

impl<K, V> Default for BatchLoader<K, V> {
    fn default() -> Self {
        Self { queue: Mutex::default(), turn: tokio::sync::Mutex::default() }
    }
}

impl<K: Clone, V> BatchLoader<K, V> {
    /// Looks up one key. `fetch` gives a value for each of its keys, in order.
    ///
    /// The answer always comes from a `fetch` that began after this call, so it is never stale. If no
    /// statement is running, the lookup starts one at once, and does not wait for others to come.
    pub async fn load<F>(&self, key: K, fetch: impl Fn(Vec<K>) -> F) -> Result<V>
    where
        F: Future<Output = Result<Vec<V>>>,
    {
        let (reply, mut answer) = oneshot::channel();
        self.queue().push(Lookup { key: key.clone(), reply });
        let turn = tokio::select! {
            biased;
            received = &mut answer => match received {
                Ok(value) => return Ok(value),
                Err(_) => None,
            },
            turn = tokio::time::timeout(TURN_TIMEOUT, self.turn.lock()) => turn.ok(),
        };
        if turn.is_some() && answer.is_empty() {
            self.answer_queue(&fetch).await?;
        }
        drop(turn);
        answer.close();
        if let Ok(value) = answer.try_recv() {
            return Ok(value);
        }
        // The statement ahead is slow, or the one that had this key has failed or lost its client.
        let mut values = fetch(vec![key]).await?;
        values.pop().ok_or_else(|| StoreError::damaged("a lookup has no answer"))
    }

    /// Runs one statement for all the lookups that are still waiting.
    async fn answer_queue<F>(&self, fetch: &impl Fn(Vec<K>) -> F) -> Result<()>
    where
        F: Future<Output = Result<Vec<V>>>,
    {
        // Lets requests that have already arrived join the queue.
        tokio::task::yield_now().await;
        let lookups = std::mem::take(&mut *self.queue());
        let mut keys = Vec::with_capacity(lookups.len());
        let mut replies = Vec::with_capacity(lookups.len());
        for Lookup { key, reply } in lookups {
            if !reply.is_closed() {
                keys.push(key);
                replies.push(reply);
            }
        }
        if keys.is_empty() {
            return Ok(());
        }
        let values = fetch(keys).await?;
        for (reply, value) in replies.into_iter().zip(values) {
            // The lookup may have stopped waiting.
            _ = reply.send(value);
        }
        Ok(())
    }

    fn queue(&self) -> MutexGuard<'_, Vec<Lookup<K, V>>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use futures_util::future::{join, join_all};
    use tokio::time::{sleep, timeout};

    use super::*;

    async fn echo(keys: Vec<u32>) -> Result<Vec<u32>> {
        Ok(keys)
    }

    #[tokio::test(start_paused = true)]
    async fn lookups_that_wait_together_share_a_call_and_get_their_own_values() {
        let loader = BatchLoader::default();
        let calls = RefCell::new(Vec::new());
        let squares = |keys: Vec<u32>| {
            calls.borrow_mut().push(keys.clone());
            async move { Ok(keys.iter().map(|key| key * key).collect()) }
        };
        let values = join_all([3, 1, 3, 2].map(|key| loader.load(key, squares))).await;
        let values: Vec<u32> = values.into_iter().map(Result::unwrap).collect();
        assert_eq!(values, [9, 1, 9, 4]);
        assert_eq!(*calls.borrow(), [[3, 1, 3, 2]]);
    }

    #[tokio::test(start_paused = true)]
    async fn a_lookup_never_takes_the_answer_of_a_call_that_began_before_it() {
        let loader = BatchLoader::default();
        let state = RefCell::new("old");
        let read = |keys: Vec<()>| {
            let seen = *state.borrow();
            async move {
                sleep(TURN_TIMEOUT / 2).await;
                Ok(vec![seen; keys.len()])
            }
        };
        let later = async {
            sleep(TURN_TIMEOUT / 4).await;
            state.replace("new");
            loader.load((), read).await
        };
        let (first, second) = join(loader.load((), read), later).await;
        assert_eq!(first.unwrap(), "old");
        assert_eq!(second.unwrap(), "new");
    }

    #[tokio::test(start_paused = true)]
    async fn a_call_that_fails_does_not_take_the_others_with_it() {
        let loader = BatchLoader::default();
        let failing = loader.load(1, |_| async { Err(StoreError::Deleted) });
        let (failed, other) = join(failing, loader.load(2, echo)).await;
        assert!(matches!(failed, Err(StoreError::Deleted)));
        assert_eq!(other.unwrap(), 2);
    }

    #[tokio::test(start_paused = true)]
    async fn a_call_that_hangs_does_not_hold_up_the_others() {
        let loader = BatchLoader::default();
        let hanging = timeout(10 * TURN_TIMEOUT, loader.load(1, |_| std::future::pending()));
        let (hung, other) = join(hanging, timeout(2 * TURN_TIMEOUT, loader.load(2, echo))).await;
        assert!(hung.is_err());
        assert!(matches!(other, Ok(Ok(2))));
    }
}
