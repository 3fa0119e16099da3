use meiko::unstable::input::decode;

const TEXT: &str = "// Çela\n(latency: \"200 µs\")\n";

fn failure(bytes: &[u8]) -> String {
    decode("f", bytes).unwrap_err().to_string()
}

#[test]
fn every_encoding_gives_the_same_text() {
    for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}"), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")] {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.into_bytes(), little, big] {
            assert_eq!(decode("f", &bytes).unwrap(), TEXT);
        }
    }
    assert_eq!(decode("f", b"// \xc7ela\n(latency: \"200\xa0\xb5s\")\n\x1a").unwrap(), TEXT);
}

#[test]
fn a_legacy_comment_leaves_utf8_lines_alone() {
    assert_eq!(decode("f", b"// \xc7ela\n(latency: \"200 \xc2\xb5s\")\n").unwrap(), TEXT);
}

#[test]
fn what_is_no_text_is_named() {
    assert_eq!(failure(b""), "f:1: the file is empty");
    assert_eq!(failure(b"\xef\xbb\xbf \r\n"), "f:1: the file is empty");
    assert_eq!(failure(b"12\n0 1 2 3 4 5 6\x00"), "f:2: this is a binary file, not text: it holds the byte 0x00");
    assert!(failure(&[0; 64]).contains("binary"));
    assert!(failure(b"PK\x03\x04").contains("save the sheet as CSV"));
}
