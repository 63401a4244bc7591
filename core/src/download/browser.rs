//! Fetches a URL through the browser.

use std::io::{Error, ErrorKind, Result};

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ReadableStreamDefaultReader, ReadableStreamReadResult, Response};

use super::{Body, LoadProgress};
use crate::browser::describe;

#[wasm_bindgen]
extern "C" {
    /// The global one, which workers have too.
    fn fetch(url: &str) -> Promise;
}

/// A request that is under way.
#[derive(Debug)]
pub struct Download(JsFuture);

impl Download {
    /// Sends the request at once, so that several can be under way together.
    pub fn start(url: &str) -> Self {
        Self(fetch(url).into())
    }

    /// Its bytes. More than `most_bytes` gives [`ErrorKind::FileTooLarge`].
    pub async fn finish(self, most_bytes: u64, report: impl FnMut(LoadProgress)) -> Result<Vec<u8>> {
        let response: Response = self.0.await.map_err(unanswered)?.unchecked_into();
        if !response.ok() {
            let kind = if response.status() == 404 { ErrorKind::NotFound } else { ErrorKind::Other };
            let status = format!("{} {}", response.status(), response.status_text());
            return Err(Error::new(kind, format!("the server answered {}", status.trim())));
        }
        let length = response.headers().get("Content-Length").ok().flatten();
        let mut body = Body::new(length.and_then(|length| length.parse().ok()), most_bytes, report)?;
        let Some(stream) = response.body() else { return Ok(body.finish()) };
        let reader: ReadableStreamDefaultReader = stream.get_reader().unchecked_into();
        loop {
            let read: ReadableStreamReadResult =
                JsFuture::from(reader.read()).await.map_err(cut_short)?.unchecked_into();
            if read.get_done() == Some(true) {
                return Ok(body.finish());
            }
            let chunk: Uint8Array = read.get_value().unchecked_into();
            body.extend(&chunk.to_vec()).inspect_err(|_| _ = reader.cancel())?;
        }
    }
}

/// A browser does not say why, lest a page learn about other sites.
fn unanswered(error: JsValue) -> Error {
    Error::other(format!("{}; check the address, and that its server allows this page by CORS", describe(&error)))
}

fn cut_short(error: JsValue) -> Error {
    Error::new(ErrorKind::UnexpectedEof, format!("the download broke off ({})", describe(&error)))
}
