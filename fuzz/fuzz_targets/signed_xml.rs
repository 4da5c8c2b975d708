//! Any XPath expression, and any XML that it selects from, get a line with a reason.

#![no_main]

use archive::internals::signature::verify;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let (expression, content) = text.split_once('\0').unwrap_or((&text, "<a Id=\"x\"><b/></a>"));
    let transforms = ["TR/1999/REC-xpath-19991116", "2002/06/xmldsig-filter2"].map(|name| {
        format!(
            "<Reference URI=\"\"><Transforms><Transform Algorithm=\"http://www.w3.org/{name}\">\
             <XPath Filter=\"subtract\"><![CDATA[{expression}]]></XPath></Transform></Transforms>\
             <DigestMethod Algorithm=\"#sha256\"/><DigestValue/></Reference>"
        )
    });
    let file = format!(
        "<r>{content}<Signature xmlns=\"http://www.w3.org/2000/09/xmldsig#\">\
         <SignedInfo>{}</SignedInfo></Signature></r>",
        transforms.concat()
    );
    let file = file.into_bytes();
    for (indication, reasons) in verify(&file, bytes) {
        assert!(!reasons.is_empty(), "{indication} with no reason");
    }
});
