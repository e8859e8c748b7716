use vorfeld_syntax::{
    DecodeError, EncodeError, Encoding, LineEnd, LineIndex, declared_encoding, decode, decode_declared,
    encode, lines,
};

#[test]
fn every_encoding_is_recognised_and_written_back() {
    let text = "word \"frühstück\": x. % “€”\r\n";
    let utf16 = [(false, false), (false, true), (true, false), (true, true)]
        .map(|(big_endian, bom)| Encoding::Utf16 { big_endian, bom });
    for encoding in [Encoding::Utf8 { bom: false }, Encoding::Utf8 { bom: true }, Encoding::Windows1252]
        .into_iter()
        .chain(utf16)
    {
        let decoded = decode(&encode(text, encoding).unwrap()).unwrap();
        assert_eq!((&*decoded.text, decoded.encoding), (text, encoding));
        assert_eq!(decoded.guessed, encoding == Encoding::Windows1252);
    }
    assert_eq!(decode(b"\xff\xfea\0\xe9\0").unwrap().text, "aé");
    assert_eq!(decode(b"\x93\xe9\x94").unwrap().text, "“é”");
}

#[test]
fn guessed_bytes_survive_unchanged() {
    let bytes: Vec<u8> = (1..=255).collect();
    let decoded = decode(&bytes).unwrap();
    assert_eq!(encode(&decoded.text, decoded.encoding).unwrap(), bytes);
}

#[test]
fn what_does_not_fit_is_reported() {
    assert_eq!(
        encode("éč", Encoding::Windows1252),
        Err(EncodeError { encoding: Encoding::Windows1252, character: 'č', offset: 2 })
    );
    assert_eq!(decode(b"PK\x03\x04\0\0\0\0"), Err(DecodeError::NotText));
    assert!(matches!(decode(b"\xc3\xa4\xc3\xb6\n\n\xfc"), Err(DecodeError::Damaged { line: 3, .. })));
    assert_eq!(decode(b"\x84s\xfc\xdf\x93").unwrap().text, "„süß“");
    assert!(matches!(decode(b"\xef\xbb\xbfa\n\xe9"), Err(DecodeError::Damaged { line: 2, .. })));
    assert!(matches!(decode(b"\xff\xfea\0\0\xd8"), Err(DecodeError::Damaged { line: 1, .. })));
}

#[test]
fn all_three_line_ends_count() {
    let text = "a\r\nü\u{c}x\rc\n\nd";
    assert_eq!(lines(text).collect::<Vec<_>>(), ["a", "ü\u{c}x", "c", "", "d"]);
    let index = LineIndex::new(text);
    assert_eq!(index.line_column(text, 6), (2, 3));
    assert_eq!(index.line_column(text, 99), (5, 2));
    assert_eq!((index.line_start(2), index.line_start(9)), (8, 12));
    assert_eq!(LineEnd::of(text).apply("x\ny\r\n"), "x\r\ny\r\n");
}

#[test]
fn a_coding_line_is_honoured() {
    let cases: [(&str, &[u8], &str); 5] = [
        (";;; -*- Mode: TDL; Coding: euc-jp; -*-\n", b"\xb8\xa4", "犬"),
        ("\r\n; coding: iso-latin-2-dos\r\n", b"\xe8", "č"),
        ("; -*- coding: latin-1-*-\r", b"\xc3\xa4", "Ã¤"),
        ("; coding=cp1251\n", b"\xff", "я"),
        ("; coding: utf-8-unix\n", b"\xc3\xa4", "ä"),
    ];
    for (head, bytes, text) in cases {
        let bytes = [head.as_bytes(), bytes].concat();
        let decoded = decode_declared(&bytes).unwrap();
        assert_eq!((&decoded.text, decoded.guessed), (&format!("{head}{text}"), false));
        assert_eq!(encode(&decoded.text, decoded.encoding).unwrap(), bytes);
    }
    for head in ["; coding: runes", "; coding: utf-16", "coding: euc-jp", ";\n;\n; coding: euc-jp"] {
        assert_eq!(declared_encoding(head.as_bytes()), None, "{head}");
    }
    assert_eq!(
        decode_declared("\u{feff}; coding: euc-jp\nä".as_bytes()).unwrap().text,
        "; coding: euc-jp\nä"
    );
    let error = decode_declared(b"; coding: euc-jp\n\xb8 ").unwrap_err();
    assert!(error.to_string().starts_with("it is in EUC-JP, but line 2 is not"), "{error}");
}
