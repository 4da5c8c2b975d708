//! The metadata CSV, and that of a holding tree.

use serde_json::json;

use super::*;

const TABLE: [&str; 2] = ["--metadata", "Mairie/t.csv"];

fn described(table: impl AsRef<[u8]>) -> Share {
    let share = Share::with(&[("lots/e\u{301}te\u{301}.txt", "summer"), ("lots/b.txt", "b")]);
    share.write("t.csv", table);
    share
}

/// A folder with no file to name, for a table that is all about its columns.
fn bare(table: impl AsRef<[u8]>) -> Share {
    let share = Share::with(&[("lots/", "")]);
    share.write("t.csv", table);
    share
}

#[test]
fn each_set_of_columns_gives_the_same_tree() {
    for table in [
        "File\nlots/b.txt\n.\nlots\nlots\\été.txt\n",
        "parentfile,FILE\n,.\n.,lots\nlots/,lots/b.txt\n./lots,LOTS/Été.txt\n",
        "Export\n\nPath;ID;ParentID\nlots/b.txt;3;2\n.;1;1\nlots;2;1\n;;\nlots/été.txt;4;2\n",
        "ID;ParentID;File;ObjectFiles\na;;Mairie;\nb;a;lots;\nc;b;;lots/b.txt\nd;b;;lots/été.txt\n",
    ] {
        let share = described(table);
        assert_eq!(left_out(&share.deposit(&TABLE).accepted()), ["own t.csv"]);
        let expected = ["Mairie", "Mairie > lots", "lots > b.txt", "lots > e\u{301}te\u{301}.txt"];
        assert_eq!(share.outline(), expected, "{table}");
    }
}

#[test]
fn paths_start_from_the_csv_or_else_from_the_folder() {
    for start in ["Mairie/", ""] {
        let share = described("");
        let table = share.store.file(format!("File\n{start}lots/b.txt\n"));
        let receipt = share.deposit(&["--metadata", &table]);
        assert_eq!(left_out(&receipt), ["unlisted lots/e\u{301}te\u{301}.txt", "unlisted t.csv"]);
        assert_eq!(
            (share.outline(), &receipt.json["outcome"]),
            (vec!["b.txt".into()], &json!("WARNING"))
        );
    }
}

#[test]
fn the_encoding_and_the_separator_are_found_and_told() {
    let table =
        |separator| format!("File{separator}Title\r\nlots\\été.txt{separator}Œuvre à 5 €\r\n");
    let wide =
        format!("\u{FEFF}{}", table('\t')).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, told) in [
        (encoding_rs::WINDOWS_1252.encode(&table(';')).0.into_owned(), "windows-1252, with ';'"),
        (table(',').into_bytes(), "UTF-8, with ','"),
        (wide, "UTF-16LE, with '\\t'"),
    ] {
        let share = described(bytes);
        share.run("deposit", &TABLE).exits(0).says(told);
        assert_eq!(share.outline(), ["Œuvre à 5 €"]);
    }
}

#[test]
fn columns_come_in_any_order_and_the_xml_in_the_schemas() {
    let cells = [
        ("File", "lots"),
        ("Requirer.BirthName", "<b>"),
        ("Tag.10", "'=ten"),
        ("Content.Tag.2", "two"),
        ("Management.AccessRule.PreventInheritance", "VRAI"),
        ("Management.AccessRule.StartDate.1", "31/12/2019"),
        ("Management.AccessRule.Rule.1", "B"),
        ("Management.AccessRule.Rule", "A"),
        ("Writer.1.Identifier", "2"),
        ("Writer.1.FullName", "Y"),
        ("Writer.FullName", "X"),
        ("Content.Title.1.attr", "xml:lang='en'"),
        ("Title.1", "Lots"),
        ("Title", "\"Lot 2 ; \"\"toit\"\"\""),
        ("attr", "\"lang=\"\"fr\"\"\""),
        ("Titel", "typo"),
        ("DateLitteral", ""),
        ("ArchiveUnitProfile", "P"),
    ];
    let (header, row): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
    let (receipt, sip) = bare(format!("{}\n{}\n", header.join(";"), row.join(";"))).pack(&TABLE);
    let unit = "<ArchiveUnitProfile>P</ArchiveUnitProfile><Management><AccessRule><Rule>A</Rule>\
        <Rule>B</Rule><StartDate>2019-12-31</StartDate><PreventInheritance>true</PreventInheritance>\
        </AccessRule></Management><Content><DescriptionLevel>RecordGrp</DescriptionLevel>\
        <Title xml:lang=\"fr\">Lot 2 ; \"toit\"</Title><Title xml:lang=\"en\">Lots</Title>\
        <Tag>two</Tag><Tag>=ten</Tag><Writer><FullName>X</FullName></Writer>\
        <Writer><FullName>Y</FullName><Identifier>2</Identifier></Writer>\
        <Requirer><BirthName>&lt;b&gt;</BirthName></Requirer><Titel>typo</Titel></Content>";
    assert_holds(&flat(&sip), &[unit]);
    assert_holds(
        &receipt.json["notices"].to_string(),
        &[
            "the nearest name is Title",
            "31/12/2019 is 2019-12-31",
            "VRAI is true",
            "with --seda 2.2",
        ],
    );
}

#[test]
fn a_faulty_header_is_placed() {
    for (table, expected) in [
        ("File;Description Level\n.;Item\n", "COLUMN.KO Mairie/t.csv:1:2"),
        ("File;Title;Content.Title.0\n.;a;b\n", "COLUMN.KO Mairie/t.csv:1:3"),
        ("File;attr\n.;\n", "COLUMN.KO Mairie/t.csv:1:2"),
        ("ID;File\n1;.\n", "COLUMN.KO Mairie/t.csv:1"),
        ("File;TITLE\n.;a\n", "COLUMN.WARNING Mairie/t.csv:1:2"),
        ("File;Management.Own\n.;a\n", "COLUMN.WARNING Mairie/t.csv:1:2"),
        ("File;Title\n", "CSV.KO Mairie/t.csv"),
        ("File;Title\n.\n", "CSV.KO Mairie/t.csv:2"),
    ] {
        assert_eq!(problems(&bare(table).pack(&TABLE).0)[0], expected, "{table}");
    }
}

#[test]
fn a_rule_that_would_never_apply_is_refused() {
    let access = "write Management.AccessRule.Rule,";
    for (header, fix) in [
        ("AccessRule.Rule", access),
        ("accessrule", access),
        ("Content.AccessRule.Rule", access),
        ("Managment.AccessRule.Rule", access),
        ("management.AccessRule.Rule", access),
        ("Management.AccesRule.Rule", access),
        ("Gestion.AccessRule.Rule", access),
        ("AppraisalRule.FinalAction", "write Management.AppraisalRule.FinalAction,"),
        ("FinalAction", "write Management.AppraisalRule.FinalAction,"),
    ] {
        let share = bare(format!("File;{header}\n.;a\n"));
        share.run("deposit", &TABLE).exits(1).says("PACK.COLUMN.KO").says(fix);
    }
    bare("File;AccessRole;Manager.FullName\n.;a;b\n").run("deposit", &TABLE).exits(0);
}

#[test]
fn a_field_of_a_later_version_is_told() {
    for (header, since) in [
        ("Management.HoldRule.Rule", "2.2"),
        ("Agent.FullName", "2.2"),
        ("PersistentIdentifier.PersistentIdentifierContent", "2.3"),
    ] {
        let share = bare(format!("File;{header}\n.;a\n"));
        let notices = |seda| {
            share.pack(&[&TABLE[..], &["--seda", seda]].concat()).0.json["notices"].to_string()
        };
        assert_holds(&notices("2.1"), &[&format!("refuses it; with --seda {since}")]);
        assert!(!notices(since).contains("--seda"));
    }
    let xml = "<Management><HoldRule><Rule>H</Rule></HoldRule></Management>\
        <Content><Title>T</Title><Own>a</Own></Content>";
    let (receipt, _) = Share::with(&[("__ArchiveUnitMetadata.xml", xml)]).pack(&[]);
    assert_holds(&receipt.json["notices"].to_string(), &["--seda 2.2", "Content.Own is not in"]);
}

#[test]
fn attributes_of_an_empty_cell_are_told() {
    for (field, cell) in
        [("Title", "xml:lang='fr'"), ("CustodialHistory.CustodialHistoryItem", "when='2019'")]
    {
        let (receipt, _) = bare(format!("File;{field};attr\n.;;{cell}\n")).pack(&TABLE);
        assert_eq!(problems(&receipt)[0], "CELL.WARNING Mairie/t.csv:2:3");
        assert_holds(text(&receipt.json["problems"][0]["message"]), &[cell]);
    }
}

#[test]
fn every_faulty_row_is_placed() {
    let share = described(
        "ID;ParentID;File;SentDate;attr;Management.AccessRule.Rule;Management.AccessRule.StartDate.1;A;A.B\n\
         1;;lots/none.txt;;;;;;\n\
         2;;../outside.txt;;;;;;\n\
         3;;lots/b.txt;31/12/19;;;;;\n\
         4;;lots/été.txt;soon;;;;;\n\
         5;;;2019;lang;;;;\n\
         6;;;;;R;2019-12-31;;\n\
         7;;;;;;;a;b\n\
         ;;lots;;;;;;\n\
         1;;;;;;;;\n\
         8;9;;;;;;;\n\
         9;8;;;;;;;\n\
         10;0;;;;;;;\n",
    );
    let expected = [
        ("FILE.KO", "2:3"),
        ("FILE.KO", "3:3"),
        ("CELL.KO", "4:4"),
        ("DESCRIPTION.KO", "5:4"),
        ("CELL.KO", "6:5"),
        ("CELL.KO", "7:7"),
        ("CELL.KO", "8:9"),
        ("ROW.KO", "9:1"),
        ("ROW.KO", "10:1"),
        ("LOOP.KO", "11"),
        ("LOOP.KO", "12"),
        ("PARENT.WARNING", "13:2"),
    ];
    let expected = expected.map(|(code, place)| format!("{code} Mairie/t.csv:{place}"));
    assert_eq!(problems(&share.pack(&TABLE).0), expected);
    share.run("deposit", &TABLE).exits(1).says("line 10, column 1: “1” already stands for line 2");
    assert_eq!(share.store.count(), 0);
}

#[test]
fn what_the_store_refuses_of_a_row_has_its_column() {
    let share = described("File;Title;Management.AccessRule.Rule\n.;a;NONE\n");
    share.store.run(&["init", "--strict"]).exits(0);
    let problem = &share.deposit(&TABLE).json["problems"][0];
    assert_eq!([&problem["line"], &problem["column"]], [2, 3]);
    assert!(text(&problem["message"]).contains("NONE"), "{problem}");
}

#[test]
fn an_inventory_and_its_folder_are_read_back() {
    let first = Share::with(&[("=1+1.txt", "sum"), ("lots/a;b.txt", "a")]);
    first.write(
        "lots/__ArchiveUnitMetadata.xml",
        "<Management><AccessRule><Rule>A</Rule><Rule>B</Rule><StartDate>2019-12-31</StartDate>\
         <RefNonRuleId>C</RefNonRuleId></AccessRule></Management><Content>\
         <DescriptionLevel>File</DescriptionLevel><Title>-Lots</Title>\
         <Title xml:lang='en'>'@lots</Title><Description>One\n\"two\"</Description>\
         <Writer><FullName>X</FullName></Writer><Writer><FullName>Y</FullName></Writer>\
         <Own><Part>é</Part></Own></Content>",
    );
    let (stored, second) = (first.deposit(&[]).accepted(), Share::with(&[]));
    let table = second.store.scratch();
    for (form, path) in [("folder", second.root.to_str().unwrap()), ("csv", &table)] {
        first.store.run(&["export", stored.root(), "--as", form, "-o", path]).exits(0);
    }
    second.deposit(&["--metadata", &table]);
    assert_eq!(second.outline(), first.outline());
    let described = |share: &Share| {
        let mut unit = share.unit("-Lots").as_object().unwrap().clone();
        unit.retain(|key, _| key == "#management" || !key.starts_with('#'));
        unit
    };
    assert_eq!(described(&second), described(&first));
    assert_eq!(second.store.get(&second.store.ids()["=1+1.txt"]), b"sum");
}

#[test]
fn a_row_may_have_several_objects() {
    let share = Share::with(&[("a.txt", "a"), ("__Thumbnail_1__s.txt", "s"), ("b.txt", "b")]);
    share.write("t.csv", "ID;ParentID;ObjectFiles\n1;;a.txt | __Thumbnail_1__s.txt\n");
    assert_holds(&flat(&share.pack(&TABLE).1), &[">Thumbnail_1<", ">s.txt<", "<Title>a.txt<"]);
    share.write("t.csv", "ID;ParentID;ObjectFiles\n1;;a.txt|b.txt\n");
    assert_eq!(problems(&share.pack(&TABLE).0)[0], "OBJECT.KO Mairie/t.csv:2:3");
}

#[test]
fn a_holding_tree_has_its_own_csv() {
    let share = Share::with(&[]);
    let deposit = |rows: &str| {
        let table = share.store.file(format!("Id;nom;observ;cote;serie;rang\n{rows}"));
        let flags = ["--kind", "holding-tree", "--agency", "TOWN", "--json"];
        Receipt::of(&share.store.run(&[&["deposit", &table][..], &flags].concat()))
    };
    let refused = deposit("1;;;A.;;1\n2;Orphan;;1.;B.;1\n");
    let places = refused.json["problems"].as_array().unwrap().iter();
    assert!(places.map(|it| json!([it["line"], it["column"]])).eq([json!([2, 2]), json!([3, 5])]));

    deposit("3;Voirie;Rues;2.;W.1.;1\n1;Moderne;;W.;;1\n2;Travaux;;1.;W.;1\n").accepted();
    assert_eq!(share.outline(), ["Moderne", "Moderne > Travaux", "Travaux > Voirie"]);
    let unit = share.unit("Voirie");
    assert_eq!(unit["OriginatingAgencyArchiveUnitIdentifier"], json!(["W.1.2."]));
    let fields = ["#unitType", "DescriptionLevel", "Description"].map(|field| &unit[field]);
    assert_eq!(fields, ["HOLDING_UNIT", "Subseries", "Rues"]);
    assert_eq!(share.unit("Moderne")["DescriptionLevel"], "Series");
}

#[test]
fn a_table_that_names_no_file_of_the_folder_is_refused() {
    let share = described("ID;ParentID;File;Title\n1;;;Lots\n");
    let receipt = share.deposit(&TABLE);
    assert_eq!((receipt.status, &*problems(&receipt)[0]), (Some(1), "FILE.KO Mairie/t.csv"));
    assert_holds(text(&receipt.json["problems"][0]["message"]), &["left out (2 files)"]);
    assert_eq!(share.store.count(), 0);
    share.deposit(&[&TABLE[..], &["--exclude", "lots"]].concat()).accepted();
}

#[test]
fn the_table_of_a_holding_tree_is_told_its_kind() {
    let share = described("Id;Title;Description;Code;ParentCode\n1;Council;;D;\n");
    for kind in [&[][..], &["--kind", "filing-plan"]] {
        let args = [&["deposit", "Mairie/t.csv", "--agency", "TOWN"], kind].concat();
        share.store.run(&args).exits(1).says("give --kind holding-tree");
    }
    share.run("deposit", &TABLE).exits(1).says("--kind holding-tree");
    share.store.run(&["ingest", "Mairie/t.csv"]).exits(1).says("deposit --kind holding-tree");
}
