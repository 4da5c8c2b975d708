//! Signed PDFs, and what may be added to them.

use super::Office;
use super::forge::Party;

const ROOM: usize = 3000;
const PAGE: &str = "/Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R";
const VERDICT: &str = "integrity changes subindication";

/// Written one revision at a time.
#[derive(Clone, Default)]
pub struct Pdf {
    pub bytes: Vec<u8>,
    last_table: Option<usize>,
    /// The numbers of its signature fields.
    fields: Vec<usize>,
}

fn stream(text: &str) -> String {
    format!("<</Length {}>>\nstream\n{text}\nendstream", text.len())
}

fn form_field(value: &str) -> String {
    format!("<</FT/Tx/T(sum)/Subtype/Widget/Rect[0 0 9 9]/V({value})>>")
}

impl Pdf {
    pub fn new() -> Pdf {
        let empty = Pdf { bytes: b"%PDF-1.7\n".to_vec(), ..Pdf::default() };
        let objects = [
            (1, empty.catalog("")),
            (2, "<</Type/Pages/Kids[3 0 R]/Count 1>>".into()),
            (3, format!("<<{PAGE}/Annots[5 0 R]>>")),
            (4, stream("BT (Hello) Tj ET")),
            (5, form_field("100")),
        ];
        empty.with(&objects)
    }

    fn catalog(&self, more: &str) -> String {
        let fields: String = self.fields.iter().map(|it| format!(" {it} 0 R")).collect();
        format!("<</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[5 0 R{fields}]>>{more}>>")
    }

    fn with(&self, objects: &[(usize, String)]) -> Pdf {
        let (mut bytes, mut table) =
            (self.bytes.clone(), "xref\n0 1\n0000000000 65535 f \n".to_owned());
        for (number, object) in objects {
            table += &format!("{number} 1\n{:010} 00000 n \n", bytes.len());
            bytes.extend(format!("{number} 0 obj\n{object}\nendobj\n").bytes());
        }
        let (start, previous) = (bytes.len(), self.last_table.map(|it| format!("/Prev {it}")));
        let trailer = format!("<</Size 40/Root 1 0 R{}>>", previous.unwrap_or_default());
        bytes.extend(format!("{table}trailer\n{trailer}\nstartxref\n{start}\n%%EOF\n").bytes());
        Pdf { bytes, last_table: Some(start), fields: self.fields.clone() }
    }

    /// `range` may spoil the four numbers before they are signed.
    fn sealed(
        &self,
        entries: &str,
        range: fn(&mut [usize; 4]),
        seal: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Pdf {
        let (mut pdf, number) = (self.clone(), 10 + 2 * self.fields.len());
        pdf.fields.push(number);
        let (blank, zeros) = ("#".repeat(40), "00".repeat(ROOM));
        let mut pdf = pdf.with(&[
            (1, pdf.catalog("")),
            (number, format!("<</FT/Sig/T(s{number})/V {} 0 R>>", number + 1)),
            (number + 1, format!("<<{entries}/ByteRange[{blank}]/Contents<{zeros}>>>")),
        ]);
        let at = memchr::memmem::find(&pdf.bytes, blank.as_bytes()).unwrap();
        let from = at + blank.len() + "]/Contents".len();
        let to = from + zeros.len() + 2;
        let mut numbers = [0, from, to, pdf.bytes.len() - to];
        range(&mut numbers);
        let written = format!("{:40}", numbers.map(|it| it.to_string()).join(" "));
        pdf.bytes[at..at + 40].copy_from_slice(written.as_bytes());
        let piece = |start: usize, length| pdf.bytes.iter().skip(start).take(length).copied();
        let signed: Vec<_> =
            piece(numbers[0], numbers[1]).chain(piece(numbers[2], numbers[3])).collect();
        let value = hex::encode(seal(&signed));
        pdf.bytes[from + 1..][..value.len()].copy_from_slice(value.as_bytes());
        pdf
    }

    pub fn signed(&self, signer: &Party, certification: Option<u8>) -> Pdf {
        let reference = certification.map(|it| {
            format!("/Reference[<</TransformMethod/DocMDP/TransformParams<</P {it}>>>>]")
        });
        let entries = format!("/SubFilter/ETSI.CAdES.detached{}", reference.unwrap_or_default());
        self.sealed(&entries, |_| {}, |it| signer.cms(it).bytes())
    }

    fn stamped(&self, clock: &Party, year: u32) -> Pdf {
        self.sealed("/SubFilter/ETSI.RFC3161", |_| {}, |it| clock.token(it, year).bytes())
    }
}

#[test]
fn a_certification_breaks_on_the_changes_that_its_level_forbids() {
    let office = Office::new();
    let (signer, clock) = (office.root.signer("Mayor", 2099), office.root.clock("Clock", 2099));
    for (level, allowed) in [(Some(1), 1), (Some(2), 3), (Some(3), 4), (None, 5)] {
        let pdf = Pdf::new().signed(&signer, level);
        let noted = format!("<<{PAGE}/Annots[5 0 R<</Subtype/Text/Rect[0 0 9 9]>>]>>");
        let later = [
            ("signing", pdf.stamped(&clock, 2022)),
            ("signing", pdf.signed(&signer, None)),
            ("other", pdf.with(&[(5, form_field("900"))])),
            ("other", pdf.with(&[(3, noted)])),
            ("other", pdf.with(&[(1, pdf.catalog("/OpenAction<</S/JavaScript>>"))])),
            ("content", pdf.with(&[(4, stream("BT (Adieu) Tj ET"))])),
        ];
        for (rank, (changes, pdf)) in later.into_iter().enumerate() {
            let expected = match rank < allowed {
                true => format!("intact {changes} TRY_LATER"),
                false => format!("broken {changes} FORMAT_FAILURE"),
            };
            assert_eq!(office.lines(&pdf.bytes, VERDICT)[0], expected, "{level:?}, change {rank}");
        }
    }
}

#[test]
fn a_later_revision_cannot_rewrite_or_paint_over_what_was_signed() {
    let office = Office::new();
    let signer = office.root.signer("Mayor", 2099);
    let pdf = Pdf::new().signed(&signer, Some(1));
    let text = String::from_utf8_lossy(&pdf.bytes).into_owned();
    let value = text.split_once("/ByteRange").unwrap().1.split_once("\nendobj").unwrap().0;
    let frame = "<</FT/Sig/T(x)/Subtype/Widget/Rect[0 0 99 99]/AP<</N 4 0 R>>>>";
    for object in [
        (11, format!("<</SubFilter/ETSI.CAdES.detached/ByteRange{value}")),
        (1, Pdf::default().catalog("")),
        (3, format!("<<{PAGE}/Annots[5 0 R{frame}]>>")),
    ] {
        let lines = office.lines(&pdf.with(std::slice::from_ref(&object)).bytes, VERDICT);
        assert_eq!(lines, ["broken other FORMAT_FAILURE"], "object {}", object.0);
    }
    let in_a_tar = [&[b'x'; 512], &pdf.bytes[..]].concat();
    assert_eq!(office.run(&in_a_tar, &[]).exits(0).says("must be taken out").stdout, "");
}

#[test]
fn any_change_to_what_pages_draw_breaks_a_signature() {
    let office = Office::new();
    let pdf = Pdf::new().signed(&office.root.signer("Mayor", 2099), None);
    for object in [
        (2, "<</Type/Pages/Kids[3 0 R 3 0 R]/Count 2>>".to_owned()),
        (2, "<</Type/Pages/Kids[3 0 R]/Count 1/Rotate 90>>".to_owned()),
        (3, format!("<<{PAGE}/Annots[5 0 R]/CropBox[0 0 9 9]>>")),
        (3, format!("<<{PAGE}/Annots[5 0 R]/Resources<</Font<</F1 5 0 R>>>>>>")),
    ] {
        let lines = office.lines(&pdf.with(std::slice::from_ref(&object)).bytes, VERDICT);
        assert_eq!(lines, ["broken content FORMAT_FAILURE"], "{object:?}");
    }
    let respelt = "<</Type/Page/Parent 2 0 R/MediaBox[0.0 0 99.0 99]/Rotate 0/Contents[4 0 R]/Annots[5 0 R]>>";
    assert_eq!(office.lines(&pdf.with(&[(3, respelt.into())]).bytes, "integrity"), ["intact"]);
    let unlisted = pdf.with(&[(1, Pdf::default().catalog(""))]);
    assert_eq!(office.lines(&unlisted.bytes, "signer integrity changes"), ["Mayor intact other"]);
    assert_eq!(office.lines(&[&pdf.bytes[..], b"\r\n"].concat(), "changes"), ["none"]);
    assert_eq!(office.lines(&[&pdf.bytes[..], b"more"].concat(), "changes"), ["other"]);
}

#[test]
fn a_byte_range_must_cover_all_but_the_value_even_if_it_was_signed_so() {
    let office = Office::new();
    let signer = office.root.signer("Mayor", 2099);
    let spoilers: [fn(&mut [usize; 4]); 5] = [
        |it| (it[0], it[1]) = (1, it[1] - 1),
        |it| it[1] -= 20,
        |it| (it[2], it[3]) = (it[2] + 2, it[3] - 2),
        |it| it[3] += 100,
        |it| it[3] = usize::MAX >> 1,
    ];
    for spoil in spoilers {
        let pdf =
            Pdf::new().sealed("/SubFilter/adbe.pkcs7.detached", spoil, |it| signer.cms(it).bytes());
        let lines = office.lines(&pdf.bytes, "signer integrity subindication");
        assert_eq!(lines, ["Mayor broken FORMAT_FAILURE"]);
    }
    let unknown = Pdf::new().sealed("/SubFilter/Acme.Ink", |_| {}, |_| b"ink".to_vec());
    office.run(&unknown.bytes, &[]).exits(0).says("NOT CHECKED").says("Acme.Ink");
    office.run(&Pdf::new().bytes, &[]).exits(0).says("No signature");
}

#[test]
fn a_later_document_timestamp_proves_the_time_and_an_earlier_one_does_not() {
    let office = Office::new();
    let (signer, clock) = (office.root.signer("Mayor", 2023), office.root.clock("Clock", 2099));
    let after = Pdf::new().signed(&signer, None).stamped(&clock, 2022);
    assert_eq!(office.lines(&after.bytes, "signer trust"), ["Mayor trusted", "Clock trusted"]);
    let before = Pdf::new().stamped(&clock, 2022).signed(&signer, None);
    assert_eq!(office.lines(&before.bytes, "signer trust"), ["Clock trusted", "Mayor expired"]);
}
