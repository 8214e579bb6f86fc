//! Results as JUnit XML, within the schema of Jenkins's xUnit plugin, which is the strictest reader.

use super::results::{DeckResult, Outcome};
use crate::units::control_picture;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use std::io;
use std::time::Duration;

/// One suite, which has a test case for each deck.
pub fn junit(suite: &str, results: &[DeckResult]) -> io::Result<Vec<u8>> {
    let count =
        |word: &str| results.iter().filter(|it| it.outcome.word() == word).count().to_string();
    let time = seconds(results.iter().map(|result| result.time).sum());
    let (tests, failures) = (results.len().to_string(), count("failed"));
    let totals = [("tests", &*tests), ("failures", &failures), ("errors", "0"), ("time", &time)];

    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 4);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let suites = writer.create_element("testsuites").with_attribute(("name", "ispace"));
    suites.with_attributes(totals).write_inner_content(|writer| {
        let element = writer.create_element("testsuite").with_attribute(("name", suite));
        let element =
            element.with_attributes(totals).with_attribute(("skipped", &*count("skipped")));
        element.write_inner_content(|writer| {
            results.iter().try_for_each(|result| write_case(writer, suite, result))
        })?;
        Ok(())
    })?;
    let mut bytes = writer.into_inner();
    bytes.push(b'\n');
    Ok(bytes)
}

fn write_case(writer: &mut Writer<Vec<u8>>, suite: &str, result: &DeckResult) -> io::Result<()> {
    let (name, time) = (writable(&result.name()), seconds(result.time));
    let attributes = [("name", &*name), ("classname", suite), ("time", &time)];
    let case = writer.create_element("testcase").with_attributes(attributes);
    let (tag, message, text) = match &result.outcome {
        Outcome::Passed { .. } | Outcome::Accepted(_) => return case.write_empty().map(drop),
        Outcome::Failed(failure) => ("failure", failure.message(), &*failure.details),
        Outcome::Skipped => ("skipped", result.outcome.reason().to_owned(), ""),
    };
    case.write_inner_content(|writer| {
        let fault = writer.create_element(tag).with_attribute(("message", &*writable(&message)));
        fault.write_text_content(BytesText::new(&writable(text))).map(drop)
    })?;
    Ok(())
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

/// XML has no way to write most control characters, or U+FFFE and U+FFFF.
fn writable(text: &str) -> String {
    let writable = |character| match character {
        '\t' | '\n' | '\r' => character,
        '\0'..' ' => control_picture(character),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(writable).collect()
}
