//! Who holds how much of the budget, who waits, and who is served next.
//!
//! An account is small or large by how much it holds. Large ones are served oldest first, and leave a share
//! of the budget free for small ones. Small ones pass the queue, but keep to their share while a large one
//! waits. So neither kind can shut out the other.

use foldhash::HashMap;
use tokio::sync::oneshot;

use super::MemoryError;

/// This much of each account is not counted, like the buffers of its connection. Light reads never wait.
pub const UNCOUNTED_BYTES: u64 = 256 << 10;
/// One part in so many of the budget is kept for small accounts.
const SMALL_SHARE_DIVISOR: u64 = 8;
/// The share has room for at least so many of the largest small accounts.
const MIN_SMALL_ACCOUNTS: u64 = 4;
const MAX_SMALL_ACCOUNT_BYTES: u64 = 16 << 20;

/// Older accounts have lower ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct AccountId(pub u64);

#[derive(Clone, Copy)]
pub(super) enum Claim {
    /// Bytes that are about to be allocated.
    Use(u64),
    /// Bytes to set aside until the account closes, for later claims to come out of.
    Plan(u64),
}

#[derive(Clone, Copy, Default)]
struct Balance {
    used: u64,
    planned: u64,
}

impl Balance {
    /// What it takes from the budget.
    fn held(self) -> u64 {
        self.used.max(self.planned).saturating_sub(UNCOUNTED_BYTES)
    }

    fn after(self, claim: Claim) -> Self {
        match claim {
            Claim::Use(bytes) => Self { used: self.used.saturating_add(bytes), ..self },
            Claim::Plan(bytes) => Self { planned: self.planned.max(self.used.saturating_add(bytes)), ..self },
        }
    }
}

pub(super) type Verdict = Result<(), MemoryError>;

pub(super) enum Reply {
    Decided(Verdict),
    Queued(oneshot::Receiver<Verdict>),
}

struct Waiter {
    account: AccountId,
    claim: Claim,
    verdict: oneshot::Sender<Verdict>,
}

pub(super) struct Ledger {
    capacity: u64,
    balances: HashMap<AccountId, Balance>,
    held_by_small: u64,
    held_by_large: u64,
    /// In the order of their accounts.
    waiters: Vec<Waiter>,
}

impl Ledger {
    pub fn new(capacity: u64) -> Self {
        Self {
            capacity,
            balances: HashMap::default(),
            held_by_small: 0,
            held_by_large: 0,
            waiters: Vec::new(),
        }
    }

    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    pub fn reserved(&self) -> u64 {
        self.held_by_small + self.held_by_large
    }

    pub fn waiting(&self) -> usize {
        self.waiters.len()
    }

    /// The most that large accounts may hold, one alone or all together.
    pub fn large_capacity(&self) -> u64 {
        self.capacity - self.small_share()
    }

    fn small_share(&self) -> u64 {
        self.capacity / SMALL_SHARE_DIVISOR
    }

    pub fn is_small(&self, held: u64) -> bool {
        held <= (self.small_share() / MIN_SMALL_ACCOUNTS).min(MAX_SMALL_ACCOUNT_BYTES)
    }

    pub fn claim(&mut self, account: AccountId, claim: Claim) -> Reply {
        let after = self.balance(account).after(claim);
        if let Err(error) = self.check_size(after) {
            return Reply::Decided(Err(error));
        }
        if self.waiters.is_empty() && self.has_room(account, after, false) {
            self.set_balance(account, after);
            return Reply::Decided(Ok(()));
        }
        let (verdict, mut receiver) = oneshot::channel();
        let position = self.waiters.partition_point(|waiter| waiter.account <= account);
        self.waiters.insert(position, Waiter { account, claim, verdict });
        self.settle();
        match receiver.try_recv() {
            Ok(verdict) => Reply::Decided(verdict),
            Err(_) => Reply::Queued(receiver),
        }
    }

    /// Counts bytes that are allocated already, so waiting would save nothing. They may overdraw the budget,
    /// unless it is overdrawn as it is.
    pub fn count_allocated(&mut self, account: AccountId, bytes: u64) -> Verdict {
        let after = self.balance(account).after(Claim::Use(bytes));
        self.check_size(after)?;
        let is_large_overdrawn = !self.is_small(after.held()) && self.held_by_large > self.large_capacity();
        if self.reserved() > self.capacity || is_large_overdrawn {
            return Err(MemoryError::Busy);
        }
        self.set_balance(account, after);
        Ok(())
    }

    pub fn release(&mut self, account: AccountId, bytes: u64) {
        let balance = self.balance(account);
        self.set_balance(account, Balance { used: balance.used.saturating_sub(bytes), ..balance });
        self.settle();
    }

    pub fn close(&mut self, account: AccountId) {
        self.set_balance(account, Balance::default());
        self.settle();
    }

    /// Drops the waiters that have given up, serves those that can be served, and breaks any deadlock.
    pub fn settle(&mut self) {
        self.waiters.retain(|waiter| !waiter.verdict.is_closed());
        while let Some((position, verdict)) = self.next_verdict() {
            let waiter = self.waiters.remove(position);
            let wanted = self.wanted_by(&waiter);
            if waiter.verdict.send(verdict).is_ok() && verdict.is_ok() {
                self.set_balance(waiter.account, wanted);
            }
        }
    }

    /// A waiter that can be answered, and its answer.
    fn next_verdict(&self) -> Option<(usize, Verdict)> {
        let is_large_waiting = self.waiters.iter().any(|waiter| self.wants_much(waiter));
        let mut is_behind_large = false;
        for (position, waiter) in self.waiters.iter().enumerate() {
            let wanted = self.wanted_by(waiter);
            if let Err(error) = self.check_size(wanted) {
                return Some((position, Err(error)));
            }
            // One that holds much already may pass the queue, which is waiting for it to finish.
            let held = self.balance(waiter.account).held();
            let must_queue = is_behind_large && self.wants_much(waiter) && self.is_small(held);
            if !must_queue && self.has_room(waiter.account, wanted, is_large_waiting) {
                return Some((position, Ok(())));
            }
            is_behind_large |= self.wants_much(waiter);
        }
        let victim = self.large_deadlock_victim().or_else(|| self.small_deadlock_victim())?;
        Some((victim, Err(MemoryError::Busy)))
    }

    fn check_size(&self, balance: Balance) -> Verdict {
        let limit = self.large_capacity();
        if balance.held() > limit {
            return Err(MemoryError::TooLarge { needed: balance.held(), limit });
        }
        Ok(())
    }

    fn has_room(&self, account: AccountId, wanted: Balance, is_large_waiting: bool) -> bool {
        let held = self.balance(account).held();
        let more = wanted.held() - held;
        if more == 0 {
            return true;
        }
        if self.reserved() + more > self.capacity {
            return false;
        }
        if self.is_small(wanted.held()) {
            return !is_large_waiting || self.held_by_small + more <= self.small_share();
        }
        let more_for_large = if self.is_small(held) { wanted.held() } else { more };
        self.held_by_large + more_for_large <= self.large_capacity()
    }

    /// The youngest of the large accounts that wait for more, if none of them can get it while all wait.
    fn large_deadlock_victim(&self) -> Option<usize> {
        let holders = self.waiting_holders(|held| !self.is_small(held));
        let tied_up: u64 = holders.iter().map(|holder| holder.held).sum();
        if holders.iter().any(|holder| tied_up + holder.more <= self.large_capacity()) {
            return None;
        }
        Some(holders.last()?.position)
    }

    /// The youngest of the small accounts that wait for more, if they tie up over half of their share.
    fn small_deadlock_victim(&self) -> Option<usize> {
        let holders = self.waiting_holders(|held| held > 0 && self.is_small(held));
        let tied_up: u64 = holders.iter().map(|holder| holder.held).sum();
        if tied_up <= self.small_share() / 2 {
            return None;
        }
        Some(holders.last()?.position)
    }

    /// The first waiter of each account whose holding passes the test.
    fn waiting_holders(&self, test: impl Fn(u64) -> bool) -> Vec<WaitingHolder> {
        let mut holders = Vec::new();
        let mut previous = None;
        for (position, waiter) in self.waiters.iter().enumerate() {
            let held = self.balance(waiter.account).held();
            if previous != Some(waiter.account) && test(held) {
                holders.push(WaitingHolder { position, held, more: self.wanted_by(waiter).held() - held });
            }
            previous = Some(waiter.account);
        }
        holders
    }

    fn wanted_by(&self, waiter: &Waiter) -> Balance {
        self.balance(waiter.account).after(waiter.claim)
    }

    fn wants_much(&self, waiter: &Waiter) -> bool {
        !self.is_small(self.wanted_by(waiter).held())
    }

    fn balance(&self, account: AccountId) -> Balance {
        self.balances.get(&account).copied().unwrap_or_default()
    }

    fn set_balance(&mut self, account: AccountId, balance: Balance) {
        let previous = if balance.used == 0 && balance.planned == 0 {
            self.balances.remove(&account)
        } else {
            self.balances.insert(account, balance)
        };
        let held_before = previous.unwrap_or_default().held();
        *self.total_for(held_before) -= held_before;
        *self.total_for(balance.held()) += balance.held();
    }

    /// The total that an account which holds this much counts towards.
    fn total_for(&mut self, held: u64) -> &mut u64 {
        if self.is_small(held) { &mut self.held_by_small } else { &mut self.held_by_large }
    }
}

/// A waiter whose account holds memory that it will not give back until it has more.
struct WaitingHolder {
    position: usize,
    held: u64,
    more: u64,
}
