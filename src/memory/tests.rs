//! The rules of the budget. Claims are polled by hand, so no test depends on timing.

use std::pin::pin;

use futures_util::poll;

use super::*;

const MIB: u64 = 1 << 20;

/// Large accounts may hold 56 MiB in all. An account is small up to 2 MiB.
fn budget() -> Arc<Budget> {
    Budget::new(64 * MIB, Duration::from_secs(60))
}

/// A new account that takes this many MiB from the budget.
async fn holder(budget: &Arc<Budget>, mebibytes: u64) -> Result<Reservation, MemoryError> {
    budget.account().reserve(mebibytes * MIB + UNCOUNTED_BYTES).await
}

#[tokio::test]
async fn a_claim_waits_until_memory_is_given_back() {
    let budget = budget();
    let first = holder(&budget, 40).await.unwrap();
    let mut second = pin!(holder(&budget, 30));
    assert!(poll!(&mut second).is_pending());
    drop(first);
    let second = second.await.unwrap();
    assert_eq!(budget.status().reserved, 30 * MIB);
    drop(second);
    assert_eq!(budget.status().reserved, 0);
}

#[tokio::test]
async fn a_claim_is_refused_after_the_timeout_or_at_once_if_it_can_never_fit() {
    let budget = Budget::new(64 * MIB, Duration::from_millis(1));
    let _first = holder(&budget, 56).await.unwrap();
    assert_eq!(holder(&budget, 3).await.err(), Some(MemoryError::Busy));
    let too_large = MemoryError::TooLarge { needed: 57 * MIB, limit: 56 * MIB };
    assert_eq!(holder(&budget, 57).await.err(), Some(too_large));
    assert_eq!(budget.status().waiting, 0);
}

#[tokio::test]
async fn small_claims_pass_a_queue_of_large_ones_but_cannot_starve_it() {
    let budget = budget();
    let first = holder(&budget, 10).await.unwrap();
    let mut huge = pin!(holder(&budget, 56));
    assert!(poll!(&mut huge).is_pending());
    let mut later = pin!(holder(&budget, 3));
    assert!(poll!(&mut later).is_pending());

    let mut small = Vec::new();
    for _ in 0..4 {
        small.push(holder(&budget, 2).await.unwrap());
    }
    let mut beyond_the_share = pin!(holder(&budget, 2));
    assert!(poll!(&mut beyond_the_share).is_pending());
    let _light = budget.account().reserve(UNCOUNTED_BYTES).await.unwrap();

    drop(first);
    let _huge = huge.await.unwrap();
    assert_eq!(budget.status().reserved, 64 * MIB);
}

#[tokio::test]
async fn of_two_that_hold_some_and_wait_for_more_the_younger_is_refused_at_once() {
    let budget = budget();
    let older = budget.account();
    let younger = budget.account();
    let _older_part = older.reserve(25 * MIB).await.unwrap();
    let younger_part = younger.reserve(25 * MIB).await.unwrap();
    let mut older_rest = pin!(older.reserve(20 * MIB));
    assert!(poll!(&mut older_rest).is_pending());
    assert!(matches!(poll!(pin!(younger.reserve(20 * MIB))), std::task::Poll::Ready(Err(MemoryError::Busy))));
    drop(younger_part);
    assert!(older_rest.await.is_ok());
}

#[tokio::test]
async fn one_that_holds_much_passes_an_older_one_that_waits_for_it() {
    let budget = budget();
    let older = budget.account();
    let younger = budget.account();
    let _part = younger.reserve(30 * MIB).await.unwrap();
    let mut waiting = pin!(older.reserve(40 * MIB));
    assert!(poll!(&mut waiting).is_pending());
    assert!(younger.reserve(10 * MIB).await.is_ok());
}

#[tokio::test]
async fn small_holders_that_wait_for_much_cannot_fill_the_small_share() {
    let budget = budget();
    let _full = holder(&budget, 56).await.unwrap();
    let accounts: Vec<Account> = (0..3).map(|_| budget.account()).collect();
    let mut waiting = Vec::new();
    for account in &accounts {
        account.reserve(2 * MIB).await.unwrap().keep();
        let mut claim = Box::pin(account.reserve(10 * MIB));
        if poll!(&mut claim).is_pending() {
            waiting.push(claim);
        }
    }
    assert_eq!(waiting.len(), 2);
}

#[tokio::test]
async fn reservations_come_out_of_a_plan_whoever_waits() {
    let budget = budget();
    let account = budget.account();
    account.plan(50 * MIB + UNCOUNTED_BYTES).await.unwrap();
    let mut other = pin!(holder(&budget, 20));
    assert!(poll!(&mut other).is_pending());
    for _ in 0..3 {
        let _batch = account.reserve(50 * MIB).await.unwrap();
        assert_eq!(budget.status().reserved, 50 * MIB);
    }
    drop(account);
    assert!(other.await.is_ok());
}

#[tokio::test]
async fn a_claim_that_is_dropped_leaves_nothing_behind_even_if_it_was_granted() {
    let budget = budget();
    let account = budget.account();
    let first = holder(&budget, 40).await.unwrap();
    let mut claim = Box::pin(account.reserve(30 * MIB));
    assert!(poll!(&mut claim).is_pending());
    drop(first);
    drop(claim);
    assert_eq!(budget.status().reserved, 0);
}

#[tokio::test]
async fn a_scope_gives_back_what_was_kept_inside_it() {
    let budget = budget();
    let account = budget.account();
    account.reserve(MIB + UNCOUNTED_BYTES).await.unwrap().keep();
    let scope = account.scope();
    let mut reservation = account.reserve(9 * MIB).await.unwrap();
    reservation.shrink_to(4 * MIB);
    reservation.keep();
    assert_eq!(budget.status().reserved, 5 * MIB);
    drop(scope);
    assert_eq!(budget.status().reserved, MIB);
    drop(account);
    assert_eq!(budget.status().reserved, 0);
}

#[tokio::test]
async fn memory_that_is_allocated_already_overdraws_the_budget_only_once() {
    let budget = budget();
    let _full = holder(&budget, 56).await.unwrap();
    let _first = budget.account().count_allocated(3 * MIB).unwrap();
    assert_eq!(budget.account().count_allocated(3 * MIB).err(), Some(MemoryError::Busy));
    assert!(budget.account().count_allocated(MIB).is_ok());
}

#[tokio::test]
async fn uploads_of_any_size_run_and_leave_half_for_readers() {
    let budget = budget();
    let first = budget.reserve_for_upload(u64::MAX).await;
    let mut second = pin!(budget.reserve_for_upload(10 * MIB));
    assert!(poll!(&mut second).is_pending());
    let _small_upload = budget.reserve_for_upload(MIB).await;
    let _reader = holder(&budget, 28).await.unwrap();
    drop(first);
    let _second = second.await;
}
