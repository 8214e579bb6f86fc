//! The clock and the calendar (Moore's section 29).

use super::fault::{fix, illegal};
use super::host::host;
use super::text::pname;
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::memory::Value;
use jiff::civil::DateTime;
use jiff::{Timestamp, ZonedDateTime};
use std::time::{Duration, Instant};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("CLOCK", "Milliseconds: 0 the time now, 1 the time the job began, 2 spent computing, 3 spent collecting.", clock).needs(0),
    subr1("DISMISS", "Waits x milliseconds.", dismiss),
    subr0("DATE", "The date and time, as a string such as \"1-JAN-77 00:00:00\".", date),
    subr1("IDATE", "The date x as a number of seconds, by which dates can be compared; NIL if x is no date.", date_number),
];

/// Where the clock stands when it is fixed.
const FIXED_DATE: DateTime = DateTime::constant(1977, 1, 1, 0, 0, 0, 0);
/// DISMISS wakes this often, to see whether the job is to stop.
const NAP: Duration = Duration::from_millis(20);
const MONTHS: &str =
    "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER";
/// A year of two digits lies in the hundred that begin with this one.
const FIRST_YEAR: i16 = 1969;

/// Does something whose time does not count as computing.
pub fn waiting<T>(m: &mut Machine, wait: impl FnOnce(&mut Machine) -> T) -> T {
    let started = Instant::now();
    let result = wait(m);
    host(m).times.waited += started.elapsed();
    result
}

fn clock(m: &mut Machine, which: Value) -> Result<Value> {
    let milliseconds = |time: Duration| time.as_millis() as i64;
    let age = m.age();
    let collecting = m.memory.statistics.collecting;
    let times = &mut host(m).times;
    let began =
        *times.began.get_or_insert_with(|| Timestamp::now().as_millisecond() - milliseconds(age));
    let computing = age.saturating_sub(times.waited);
    let reading = match if which.is_nil() { 0 } else { fix(m, which)? } {
        0..=3 if m.settings.fixed_clock => 0,
        0 => began + milliseconds(age),
        1 => began,
        2 => milliseconds(computing),
        3 => milliseconds(collecting),
        _ => return Err(illegal(m, which, "0, 1, 2 or 3")),
    };
    m.memory.integer(reading)
}

fn dismiss(m: &mut Machine, milliseconds: Value) -> Result<Value> {
    let time = Duration::from_millis(fix(m, milliseconds)?.max(0) as u64);
    let started = Instant::now();
    m.io.units.flush()?;
    waiting(m, |m| {
        while let Some(left) = time.checked_sub(started.elapsed()) {
            m.check_signals()?;
            std::thread::sleep(left.min(NAP));
        }
        Ok(Value::NIL)
    })
}

fn date(m: &mut Machine) -> Result<Value> {
    let now = if m.settings.fixed_clock { FIXED_DATE } else { ZonedDateTime::now().datetime() };
    m.memory.string(&now.strftime("%-d-%b-%y %H:%M:%S").to_string().to_uppercase())
}

fn date_number(m: &mut Machine, date: Value) -> Result<Value> {
    let epoch = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
    let date = parse_date(&pname(m, date)?.to_uppercase());
    date.map_or(Ok(Value::NIL), |date| m.memory.integer(date.duration_since(epoch).as_secs()))
}

/// `dy-mo-yr hr:mi:sc`, in which the month is its name, or three letters or more of that.
fn parse_date(text: &str) -> Option<DateTime> {
    fn fields(text: &str, separator: char) -> Option<[&str; 3]> {
        text.trim().split(separator).collect::<Vec<_>>().try_into().ok()
    }
    fn number<T: std::str::FromStr>(digits: &str) -> Option<T> {
        digits.parse().ok().filter(|_| !digits.starts_with(['+', '-']))
    }
    let (date, time) = text.trim().split_once(' ')?;
    let [day, month, year] = fields(date, '-')?;
    let [hour, minute, second] = fields(time, ':')?;
    let month = MONTHS.split(' ').position(|name| month.len() >= 3 && name.starts_with(month))?;
    let year = match number::<i16>(year)? {
        short if year.len() <= 2 => FIRST_YEAR + (short - FIRST_YEAR).rem_euclid(100),
        whole => whole,
    };
    let [day, hour, minute, second] = [day, hour, minute, second].map(number);
    DateTime::new(year, month as i8 + 1, day?, hour?, minute?, second?, 0).ok()
}
