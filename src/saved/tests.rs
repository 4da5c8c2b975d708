use proptest::prelude::*;
use serde_json::json;
use unicode_normalization::UnicodeNormalization;

use super::Manner::{AsSaved, Vitam};
use super::*;

const COLUMNS: Columns = Columns { required: &["Id", "Name"], optional: &["LongNote"] };
const CLEAN: &str = "Id,Name,LongNote\nA,École,\"l’un,\n\"\"deux\"\"\"\nB,Café\u{A0}»,\n";

fn values(bytes: &[u8], manner: Manner) -> Result<Vec<Vec<String>>, Vec<Fault>> {
    let cells = |row: Row| row.cells.into_iter().map(|(_, value)| value).collect();
    Ok(read_table(bytes, &COLUMNS, manner)?.into_iter().map(cells).collect())
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        wide(text, u16::to_le_bytes),
        wide(text, u16::to_be_bytes),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
    ]
}

#[test]
fn rows_know_their_line_and_their_columns() {
    for text in [CLEAN.to_owned(), format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"))] {
        let rows = read_table(text.as_bytes(), &COLUMNS, Vitam).unwrap();
        assert_eq!((rows[0].line, rows[1].line), (2, 4));
        assert_eq!((rows[0].get("LongNote"), rows[0].get("Other")), ("l’un,\n\"deux\"", ""));
    }
}

#[test]
fn every_way_to_save_a_table_gives_the_same_rows() {
    let separated = |by: &str| CLEAN.replace(',', by).replace(&format!("l’un{by}"), "l’un,");
    let foreign = [
        separated(";"),
        separated("\t"),
        format!("sep=:\n{}", separated(":")),
        format!("Agencies \"2024;;\n;;\n{};;\n\n", separated(";")),
        format!("{CLEAN}\n"),
        CLEAN.replace("Id,Name,LongNote", " ID , name,Long note"),
        CLEAN.replace("Note\n", "Note,,\n").replace("\"\nB", "\",,\nB"),
        CLEAN.replace("\"\nB", "\",\nB").replace("»,", "»,,"),
        "Name,Id,LongNote\nÉcole,A, \"l’un,\n\"\"deux\"\"\" \nCafé\u{A0}»,B,".to_owned(),
    ];
    let expected = values(CLEAN.as_bytes(), Vitam);
    for bytes in foreign.map(String::into_bytes).into_iter().chain(encodings(CLEAN)) {
        let shown = String::from_utf8_lossy(&bytes);
        assert_eq!(values(&bytes, AsSaved), expected, "{shown}");
        assert!(values(&bytes, Vitam).is_err(), "{shown}");
    }
    for text in [CLEAN.nfd().collect(), CLEAN.replace('\n', "\r")] {
        assert_eq!(values(text.as_bytes(), AsSaved), expected);
    }
}

#[test]
fn an_ambiguous_table_is_refused_at_its_line() {
    let known = vec!["Id", "Name", "LongNote"];
    let cases: [(&[u8], Fault); 15] = [
        (b" \n", Cause::Empty.into()),
        (b"PK\x03\x04...", Cause::Workbook.into()),
        (b"Id,Name\nA,\xC3\xA9\nB,\xE9\n", Cause::MixedEncodings.at(3)),
        (b"Id,Name\nA,Pr\x8Efet\n", Cause::UnknownEncoding.at(2)),
        (b"A,B\n", Cause::NoHeader { required: vec!["Id", "Name"] }.at(1)),
        (b"Id,LongNote\n", Cause::MissingColumn { name: "Name" }.at(1)),
        (b"Id,Name,Age\n", Cause::UnknownColumn { name: "Age".into(), known }.at(1)),
        (b"Id,Name,ID\n", Cause::RepeatedColumn { name: "Id" }.at(1)),
        (b"Id,Name,\nA,B,C\n", Cause::UnnamedColumn { position: 3 }.at(2)),
        (b"A,B\nId,Name\nK,L\n", Cause::RowAboveHeader.at(1)),
        (b"Id,Name\nA,B\nId,Name\n", Cause::RepeatedHeader.at(3)),
        (b"Id,Name\nA\n", Cause::RowLength { found: 1, expected: 2 }.at(2)),
        (b"Id,Name,LongNote\nA,B,\nC,D, E,\n", Cause::RowLength { found: 4, expected: 3 }.at(3)),
        (b"Id,Name\nA,\"B\nC,D\n", Cause::UnclosedQuote.at(2)),
        (b"Id,Name\nA,\"B\nC,\"D\"\n", Cause::TextAfterQuote.at(2)),
    ];
    for (bytes, fault) in cases {
        assert_eq!(values(bytes, AsSaved), Err(vec![fault]));
    }
}

#[test]
fn every_way_to_save_json_gives_the_same_objects() {
    let one = "{\"Name\": \"École\",\r\n\"N\": [1, -2, 0.5, true, null]}";
    let object = json!({"Name": "École", "N": [1, -2, 0.5, true, null]});
    let object = object.as_object().unwrap();
    let list = format!("[\n{one},\n{one}]");
    let expected = Ok(vec![(2, object.clone()), (4, object.clone())]);
    assert_eq!(read_objects(list.as_bytes(), Vitam), expected);
    assert_eq!(read_objects(list.nfd().collect::<String>().as_bytes(), AsSaved), expected);
    for bytes in encodings(&list) {
        assert_eq!(read_objects(&bytes, AsSaved), expected);
        assert_eq!(read_objects(&bytes, Vitam).unwrap_err().cause, Cause::NotUtf8);
    }
    assert_eq!(read_objects(one.as_bytes(), AsSaved), Ok(vec![(1, object.clone())]));
    assert_eq!(read_objects(one.as_bytes(), Vitam), Err(Cause::NotAnArray.into()));
}

#[test]
fn ambiguous_json_is_refused_at_its_line() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let cases = [
        ("[\n{\"A\": {\"B\": 1,\n\"B\": 2}}]", Cause::RepeatedKey { key: "B".into() }.at(3)),
        ("[{},\n1]", Cause::NotAnObject.at(2)),
        ("[{},\n{", Cause::CutJson.at(2)),
        ("{}\n{}", Cause::NotJson { column: 1 }.at(2)),
        (&deep, Cause::DeepJson.at(1)),
    ];
    for (text, fault) in cases {
        assert_eq!(read_objects(text.as_bytes(), AsSaved), Err(fault));
    }
}

#[test]
fn a_written_cell_is_never_a_formula() {
    let rows = [["=1+1", "-2"], ["@A;=B", "\t+C"]].map(|row| row.map(String::from).to_vec());
    let text = String::from_utf8(write_table(&["Id", "Name"], rows.into_iter())).unwrap();
    assert_eq!(text, "\u{FEFF}Id,Name\r\n'=1+1,'-2\r\n\"'@A;=B\",\"'\t+C\"\r\n");
}

proptest! {
    #![proptest_config(crate::seeded::config())]

    #[test]
    fn a_written_table_reads_back(cells in prop::collection::vec("[-=+@'\",;\t\n aé]{0,6}", 0..6)) {
        let rows: Vec<_> = cells.iter().map(|it| vec!["A".to_owned(), it.trim().to_owned()]).collect();
        let bytes = write_table(&["Id", "Name"], rows.iter().cloned());
        prop_assert_eq!(values(&bytes, AsSaved), Ok(rows.clone()));
        prop_assert_eq!(values(&bytes, Vitam), Ok(rows));
    }

    #[test]
    fn a_damaged_table_gives_rows_or_faults(at in 0..CLEAN.len(), byte: u8) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        bytes[at] = byte;
        match values(&bytes, AsSaved) {
            Ok(rows) => prop_assert_eq!(rows.len(), 2),
            Err(faults) => prop_assert!(!faults.is_empty()),
        }
    }
}
