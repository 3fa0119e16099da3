//! Keeps other web sites, and oversized uploads, away from the server.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;

use super::caps::MOST_UPLOAD_BYTES;
use super::event::Refusal;
use super::hosts::{AllowedHost, check};
use crate::format::Unit;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const UPLOAD_TIME: Duration = Duration::from_secs(20);
/// An oversized upload is read this far and dropped: a client that is cut off while sending never sees the refusal.
const MOST_DROPPED_BYTES: usize = 64 << 20;

pub async fn own_page_only(State(allowed): State<Arc<[AllowedHost]>>, request: Request, next: Next) -> Response {
    let mut response = match check(request.headers(), &allowed) {
        Ok(()) => next.run(request).await,
        Err(cause) => Refusal(StatusCode::FORBIDDEN, cause.to_owned()).into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// The bytes of a request's body.
pub async fn upload(body: Body) -> Result<Vec<u8>, Refusal> {
    let mut chunks = body.into_data_stream();
    let mut kept = Vec::new();
    let mut size = 0;
    let read = async {
        while let Some(chunk) = chunks.next().await.transpose()?.filter(|_| size <= MOST_DROPPED_BYTES) {
            size += chunk.len();
            if size <= MOST_UPLOAD_BYTES {
                kept.extend_from_slice(&chunk);
            }
        }
        Ok::<(), axum::Error>(())
    };
    let is_whole = matches!(tokio::time::timeout(UPLOAD_TIME, read).await, Ok(Ok(())));
    if size > MOST_UPLOAD_BYTES {
        let most = Unit::Bytes.show_round(MOST_UPLOAD_BYTES as f64);
        let cause = format!("the file is larger than the explorer's {most}; use meiko run");
        return Err(Refusal(StatusCode::PAYLOAD_TOO_LARGE, cause));
    }
    is_whole.then_some(kept).ok_or_else(|| Refusal(StatusCode::BAD_REQUEST, "the upload broke off".to_owned()))
}
