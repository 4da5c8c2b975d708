use super::containers::{ole, zip};
use super::*;

/// One format, which outranks PDF 1.4, with a signature of these sequences.
fn signature_file(sequences: &str) -> String {
    format!(
        r#"<FFSignatureFile Version="7" DateCreated="2020-01-02T03:04:05">
        <InternalSignatureCollection>
          <InternalSignature ID="1">{sequences}</InternalSignature>
        </InternalSignatureCollection>
        <FileFormatCollection>
          <FileFormat ID="1" PUID="local/1" Name="Plans &amp; maps" MIMEType="a/b, c/d">
            <InternalSignatureID>1</InternalSignatureID><Extension>plan</Extension>
            <HasPriorityOverFileFormatID>2</HasPriorityOverFileFormatID>
          </FileFormat>
          <FileFormat ID="2" PUID="fmt/18" Name="PDF"/>
        </FileFormatCollection></FFSignatureFile>"#
    )
}

fn at_start(sequence: &str) -> String {
    signature_file(&format!(
        r#"<ByteSequence Reference="BOFoffset"><SubSequence SubSeqMaxOffset="0">
           <Sequence>{sequence}</Sequence></SubSequence></ByteSequence>"#
    ))
}

fn importing(file: &str) -> Matcher {
    let droid = Droid::parse(file.as_bytes()).unwrap();
    assert_eq!(droid.skipped_signatures, 0);
    Matcher::new(vec![droid])
}

#[test]
fn an_import_adds_formats_and_priorities_and_removes_nothing() {
    let matcher = importing(&at_start("'%PDF-1.4 plan'"));
    assert_eq!(puid_by(&matcher, b"%PDF-1.4 plan %%EOF"), "local/1");
    assert_eq!(puid_by(&matcher, b"%PDF-1.4 %%EOF"), "fmt/18");
    let plans = matcher.format("local/1").unwrap();
    assert_eq!((plans.name.as_str(), plans.mime_types.len()), ("Plans & maps", 2));
    assert_eq!(plans.has_priority_over, ["fmt/18"]);
    assert_eq!(matcher.format("fmt/18").unwrap().name, "PDF");
    assert_eq!(matcher.format("fmt/19"), built_in_format("fmt/19"));
}

#[test]
fn fragments_and_subsequences_are_put_back_in_order() {
    let matcher = importing(&signature_file(
        r#"<ByteSequence Reference="BOFoffset">
          <SubSequence Position="2" SubSeqMinOffset="1"><Sequence>46</Sequence></SubSequence>
          <SubSequence Position="1" SubSeqMinOffset="1" SubSeqMaxOffset="1">
            <Sequence>44</Sequence><Shift Byte="44">1</Shift>
            <LeftFragment Position="1" MinOffset="0" MaxOffset="0">42</LeftFragment>
            <LeftFragment Position="1" MinOffset="0" MaxOffset="0">4343</LeftFragment>
            <LeftFragment Position="2" MinOffset="1" MaxOffset="2">41</LeftFragment>
            <RightFragment Position="1" MinOffset="1" MaxOffset="1">[30:39]</RightFragment>
          </SubSequence></ByteSequence>
        <ByteSequence Reference="EOFoffset"><SubSequence SubSeqMinOffset="1" SubSeqMaxOffset="2">
          <Sequence>5A</Sequence></SubSequence></ByteSequence>"#,
    ));
    for file in [".A.BD.5.FZ.", ".A..CCD.0....F..Z.."] {
        assert_eq!(puid_by(&matcher, file.as_bytes()), "local/1", "{file}");
    }
    for file in ["A.BD.5.FZ.", ".ABD.5.FZ.", ".A.BD.x.FZ.", ".A.BD.5FZ.", ".A.BD.5.FZ"] {
        assert_eq!(puid_by(&matcher, file.as_bytes()), "x-fmt/111", "{file}");
    }
}

#[test]
fn a_container_file_adds_rules() {
    let rule = |id, kind| {
        format!(
            r#"<ContainerSignature Id="{id}" ContainerType="{kind}"><Files><File><Path>a/b</Path>
            <BinarySignatures><InternalSignatureCollection><InternalSignature ID="1">
            <ByteSequence><SubSequence><Sequence>'v=' [22 27] ['1'-'3']</Sequence></SubSequence>
            </ByteSequence></InternalSignature></InternalSignatureCollection></BinarySignatures>
            </File></Files></ContainerSignature>"#
        )
    };
    let matcher = importing(&format!(
        r#"<ContainerSignatureMapping><ContainerSignatures>{}{}</ContainerSignatures>
        <FileFormatMappings><FileFormatMapping signatureId="1" Puid="local/1"/>
        <FileFormatMapping signatureId="2" Puid="local/2"/></FileFormatMappings>
        </ContainerSignatureMapping>"#,
        rule(1, "ZIP"),
        rule(2, "OLE2"),
    ));
    assert_eq!(puid_by(&matcher, &zip(&[("a/b", b"<a v='2'>")])), "local/1");
    assert_eq!(puid_by(&matcher, &zip(&[("a/b", b"<a v='4'>")])), "x-fmt/263");
    assert_eq!(puid_by(&matcher, &ole(cfb::Version::V3, &[("a/b", b"v=\"1")])), "local/2");
}

#[test]
fn a_costly_signature_neither_hangs_nor_starves_the_built_in_ones() {
    let matcher = importing(&at_start(&format!("'GIF' * {} 01", "[00:FF]{0-9}".repeat(2000))));
    let gif = [&b"GIF89a"[..], &[0; 200_000], b";"].concat();
    assert_eq!(matcher.conclude(&matcher.examine(&gif), "a").puid.as_deref(), Some("fmt/4"));
}

#[test]
fn a_signature_that_cannot_be_matched_is_skipped() {
    let absent = at_start("41").replace("<InternalSignatureID>1", "<InternalSignatureID>9");
    for file in [at_start("4"), at_start("{3}"), signature_file(""), absent] {
        let droid = Droid::parse(file.as_bytes()).unwrap();
        assert_eq!((droid.skipped_signatures, droid.formats.len()), (1, 2));
        assert_eq!(droid.version.as_deref(), Some("7"));
    }
}

#[test]
fn a_faulty_file_is_refused_with_its_line() {
    let good = at_start("41");
    let missing = Fault::MissingAttribute { line: 11, element: "FileFormat", attribute: "Name" };
    let repeated = Fault::Repeated { line: 11, attribute: "PUID", value: "local/1".into() };
    let cases = [
        (String::new(), Fault::NotXml { line: 1 }),
        (good.replace("</FFSignatureFile>", ""), Fault::NotXml { line: 12 }),
        (good.replace("plan<", "&plan;<"), Fault::NotXml { line: 8 }),
        (format!("<!DOCTYPE a [<!ENTITY b 'c'>]>{good}"), Fault::DocumentType { line: 1 }),
        ("<html/>".into(), Fault::WrongRoot { root: "html".into() }),
        ("<FFSignatureFile/>".into(), Fault::Empty),
        ("<a>".repeat(100), Fault::TooLarge),
        (good.replace(r#"Name="PDF""#, ""), missing),
        (good.replace("fmt/18", "local/1"), repeated),
        (
            good.replace(
                "</InternalSignature>",
                r#"</InternalSignature><InternalSignature ID="1"/>"#,
            ),
            Fault::Repeated { line: 4, attribute: "ID", value: "1".into() },
        ),
    ];
    for (file, fault) in cases {
        let found = Droid::parse(file.as_bytes()).unwrap_err();
        assert_eq!((found.line(), found), (fault.line(), fault));
    }
}

#[test]
fn a_file_is_read_in_the_encoding_that_it_declares() {
    let text = |label| {
        format!(
            "<?xml version='1.0' encoding='{label}'?>{}",
            at_start("41").replace("maps", "œuvres")
        )
    };
    let latin = |label| encoding_rs::ISO_8859_15.encode(&text(label)).0.into_owned();
    let wide = text("UTF-16").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [latin("ISO-8859-15"), wide] {
        assert_eq!(Droid::parse(&bytes).unwrap().formats[0].name, "Plans & œuvres");
    }
    assert_eq!(Droid::parse(&latin("UTF-8")).unwrap_err(), Fault::WrongEncoding { line: 7 });
    assert_eq!(Droid::parse(&latin("Runic")).unwrap_err(), Fault::WrongEncoding { line: 1 });
}
