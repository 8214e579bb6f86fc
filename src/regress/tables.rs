//! What a later release may change in the token and tree tables. Through units 8 and 9 their rows
//! may also be in a file, or in the listing.

use crate::dump::{Format, Tables};

/// The first keyword table of the libraries. Those before it gain no keyword.
const FIRST_GROWING_TABLE: u64 = 6;

/// Whether two texts differ only as an older release's tables would.
pub fn agree(old: &str, new: &str, is_file: bool) -> bool {
    if rows_agree(old.lines(), new.lines()) {
        return true;
    }
    // Release 0.1.0 wrote the heading of unit 8's or 9's table again at each START.
    let headings = Tables::new(true, true).render(Format::Csv);
    let is_row = |line: &&str| !headings.lines().any(|heading| heading == *line);
    is_file
        && old.lines().next() == new.lines().next()
        && old.lines().count() > new.lines().count()
        && rows_agree(old.lines().filter(is_row), new.lines().filter(is_row))
}

fn rows_agree<'a>(
    mut old: impl Iterator<Item = &'a str>,
    mut new: impl Iterator<Item = &'a str>,
) -> bool {
    let agrees =
        |new: &str, old: &str| old == new || without_keyword(new).is_some_and(|it| it == old);
    new.all(|new| old.next().is_some_and(|old| agrees(new, old))) && old.next().is_none()
}

/// The row of a library's keyword, as it was before the word became one:
///
/// ```text
/// tokens   1,3,7084280,7,8,42,8,0,ACTIVATE,2,7    was   1,3,7080000,7,8,0,0,0,ACTIVATE,2,7
/// tree     1,9,7084280,ACTIVATE,0,0,2,0           was   1,9,7080000,ACTIVATE,0,0,2,0
/// ```
fn without_keyword(row: &str) -> Option<String> {
    let mut fields: Vec<String> = row.split(',').map(String::from).collect();
    let token: u64 = fields.get(2)?.parse().ok()?;
    let (location, table, mark) = (token / 100 % 100, token / 10 % 10, token % 10);
    if table < FIRST_GROWING_TABLE || fields.len() < 8 {
        return None;
    }
    fields[2] = (token / 10_000 * 10_000 + mark).to_string();
    if fields.len() > 8 && fields[5..7] == [location.to_string(), table.to_string()] {
        fields[5..7].fill("0".into());
    }
    Some(fields.join(","))
}
