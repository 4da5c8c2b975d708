//! The encodings in which older tools write file names, without saying which.

/// Bytes 128 to 255 of IBM 437, which ZIP prescribes.
const CP437: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ\
    áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
    αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// Those of IBM 850, which Windows uses for ZIP in Western Europe.
const CP850: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ\
    áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀\
    ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// How a name that is not UTF-8 is shown.
pub fn usual_reading(raw: &[u8]) -> String {
    decode(raw, CP437)
}

/// What else it may mean. Only the manifest can tell.
pub fn other_readings(raw: &[u8]) -> [String; 2] {
    let windows = encoding_rs::WINDOWS_1252.decode_without_bom_handling(raw).0;
    [decode(raw, CP850), windows.into_owned()]
}

fn decode(raw: &[u8], upper_half: &str) -> String {
    let upper = |byte: u8| upper_half.chars().nth(byte.checked_sub(128)?.into());
    raw.iter().map(|&byte| upper(byte).unwrap_or(byte.into())).collect()
}
