//! The limit on output that is held in memory: a listing, a log, or an overlay's files.

use super::check_length;
use std::io::{self, ErrorKind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The limit, unless the user sets another.
pub const OUTPUT_LIMIT: usize = 256 << 20;

const SIZES: [(&str, usize); 3] = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)];

/// Its clones share one limit.
#[derive(Clone)]
pub struct Quota(Arc<Mutex<Account>>);

struct Account {
    limit: usize,
    used: usize,
    /// Why output was first refused, if any has been.
    refusal: Option<String>,
}

impl Account {
    fn left(&self) -> usize {
        self.limit.saturating_sub(self.used)
    }

    fn check(&mut self, more: usize) -> io::Result<()> {
        if more <= self.left() {
            return Ok(());
        }
        let limit = size_text(self.limit);
        Err(self.refuse(format!("it reached the output limit of {limit}")))
    }

    fn refuse(&mut self, why: String) -> io::Error {
        self.refusal.get_or_insert_with(|| why.clone());
        io::Error::new(ErrorKind::FileTooLarge, why)
    }
}

impl Default for Quota {
    fn default() -> Quota {
        Quota::of(OUTPUT_LIMIT)
    }
}

impl Quota {
    pub fn of(limit: usize) -> Quota {
        Quota(Arc::new(Mutex::new(Account { limit, used: 0, refusal: None })))
    }

    fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts again from nothing.
    pub fn renew(&self, limit: usize) {
        *self.account() = Account { limit, used: 0, refusal: None };
    }

    pub fn used(&self) -> usize {
        self.account().used
    }

    /// Whether any output has been refused.
    pub fn is_exceeded(&self) -> bool {
        self.account().refusal.is_some()
    }

    pub fn refusal(&self) -> Option<String> {
        self.account().refusal.clone()
    }

    /// Makes room for more bytes, and charges for them. The host's running out of memory is an
    /// error like the limit, so that it ends one job and not the process.
    pub(super) fn reserve(&self, bytes: &mut Vec<u8>, more: usize) -> io::Result<()> {
        let mut account = self.account();
        account.check(more)?;
        // To double, as a `Vec` does, could take twice the limit.
        let step = (bytes.len() / 4).min(account.left()).max(more);
        if bytes.capacity() - bytes.len() < more && bytes.try_reserve_exact(step).is_err() {
            return Err(account.refuse("the host has no memory to hold more output".into()));
        }
        account.used += more;
        Ok(())
    }

    /// Fails if a line that is not yet ended has too many bytes to be held.
    pub fn check_line(&self, bytes: usize) -> io::Result<()> {
        let mut account = self.account();
        account.check(bytes)?;
        check_length(bytes)
            .inspect_err(|why| _ = account.refuse(format!("a line has no end: {why}")))
    }

    pub(super) fn give_back(&self, bytes: usize) {
        let mut account = self.account();
        account.used = account.used.saturating_sub(bytes);
    }
}

/// Reads a number of bytes, such as `4096`, `500K` or `10MiB`.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let unit = text.trim_start_matches(|first: char| first.is_ascii_digit());
    let number = text[..text.len() - unit.len()].parse::<usize>().ok();
    let is_named = |(name, _): &(&str, usize)| {
        [&name[..1], name, &name.replace('i', "")].iter().any(|it| it.eq_ignore_ascii_case(unit))
    };
    let unit =
        if unit.is_empty() { Some(1) } else { SIZES.into_iter().find(is_named).map(|it| it.1) };
    let size = number.zip(unit).and_then(|(number, unit)| number.checked_mul(unit));
    size.filter(|&size| size > 0)
        .ok_or_else(|| "write a number of bytes, more than 0, as in 4096, 500K or 10M".into())
}

pub fn size_text(bytes: usize) -> String {
    match SIZES.into_iter().find(|(_, unit)| bytes.is_multiple_of(*unit)) {
        Some((name, unit)) => format!("{} {name}", bytes / unit),
        None => format!("{bytes} bytes"),
    }
}
