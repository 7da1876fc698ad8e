//! As little HTTP/1.1 as will do, so that the cores are left to the receiver.

use std::io::{self, BufRead, Read};

/// Reads a request or an answer, and gives its first line.
pub fn read_message(stream: &mut impl BufRead) -> io::Result<String> {
    let (mut first, mut line, mut length) = (String::new(), String::new(), 0);
    stream.read_line(&mut first)?;
    while line != "\r\n" {
        line.clear();
        if stream.read_line(&mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if let Some(value) = line.strip_prefix("content-length:") {
            length = value.trim().parse().map_err(io::Error::other)?;
        }
    }
    io::copy(&mut stream.take(length), &mut io::sink())?;
    Ok(first)
}
