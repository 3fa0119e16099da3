//! The explorer: one page, and the runs that it asks for.
//!
//! A request holds every setting and any file, and its answer is a stream of [`Event`]s, one JSON object a line. The
//! work lasts only as long as that connection. So the page cancels a run by hanging up, a closed tab does the same, and
//! the server needs to know nothing of tabs.

mod assets;
mod caps;
pub mod controls;
mod curve;
mod event;
mod explore;
mod figures;
mod guard;
mod hosts;
mod job;
mod picture;
mod request;
mod timelines;

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::routing::{MethodRouter, get, post};
use axum::serve::ListenerExt;
use axum::{Json, Router, middleware};
use serde_json::json;
use signal_hook::consts::SIGINT;

use crate::error::{Error, Result};
use crate::signals::is_ignored;
pub use caps::Caps;
use event::{Event, Refusal};
pub use hosts::AllowedHost;
use job::{Jobs, RequestJob};
use request::{InstanceCache, Request};
use timelines::Recorded;

/// A bound port. Connections made before [`run`](Self::run) wait for it.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    caps: Caps,
    allowed: Vec<AllowedHost>,
}

struct ServerState {
    jobs: Jobs,
    instances: InstanceCache,
    recorded: Recorded,
}

impl Server {
    pub fn bind(port: u16, caps: Caps) -> Result<Self> {
        let failure = |cause: std::io::Error| {
            let cause =
                if cause.kind() == ErrorKind::AddrInUse { "it is in use".to_owned() } else { cause.to_string() };
            Error::Failed(format!("cannot listen on port {port}: {cause}; give another --port, or 0 for any free one"))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failure)?;
        Ok(Self { address: listener.local_addr().map_err(failure)?, listener, caps, allowed: Vec::new() })
    }

    /// Answers under these names too. It still listens on loopback alone.
    pub fn allowing(self, allowed: Vec<AllowedHost>) -> Self {
        Self { allowed, ..self }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until Ctrl-C.
    pub fn run(self) -> Result<()> {
        let failure = |cause: std::io::Error| Error::Failed(format!("the explorer failed: {cause}"));
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failure)?;
        let served = runtime.block_on(async {
            self.listener.set_nonblocking(true)?;
            // Events are small, and must not wait for the next.
            let listener = tokio::net::TcpListener::from_std(self.listener)?.tap_io(|link| _ = link.set_nodelay(true));
            tokio::select! {
                served = axum::serve(listener, router(self.caps, self.allowed)) => served,
                Ok(()) = tokio::signal::ctrl_c(), if !is_ignored(SIGINT) => Ok(()),
            }
        });
        runtime.shutdown_background();
        served.map_err(failure)
    }
}

fn router(caps: Caps, allowed: Vec<AllowedHost>) -> Router {
    let status = async |State(shared): State<Arc<ServerState>>| Json(json!({ "running": shared.jobs.running() }));
    assets::routes()
        .route("/api/catalog", get(async || Json(controls::catalog())))
        .route("/api/status", get(status))
        .route("/api/run", job_route(explore::explore))
        .route("/api/band", job_route(|request, job, _| explore::band(request, job)))
        .route("/api/curve", job_route(|request, job, _| curve::curve(request, Vec::new(), job)))
        .route("/api/timelines", job_route(timelines::timelines))
        .route("/api/trace", job_route(|request, job, _| explore::trace(request, job)))
        .fallback(async || Refusal(StatusCode::NOT_FOUND, "there is no such page".to_owned()))
        .layer(middleware::from_fn_with_state(Arc::<[AllowedHost]>::from(allowed), guard::own_page_only))
        .with_state(Arc::new(ServerState {
            jobs: Jobs::new(caps),
            instances: InstanceCache::default(),
            recorded: Recorded::default(),
        }))
}

/// Reads a request, and streams the events of `work` on it.
fn job_route(work: fn(&Request, &RequestJob, &Recorded) -> Result<()>) -> MethodRouter<Arc<ServerState>> {
    post(async move |State(shared): State<Arc<ServerState>>, Query(query): Query<Vec<(String, String)>>, body: Body| {
        let file = guard::upload(body).await?;
        let reader = Arc::clone(&shared);
        let work = move |job: &RequestJob| {
            let list = |names| job.send(Event::Members { names });
            work(&Request::read(query, &file, &reader.instances, list)?, job, &reader.recorded)
        };
        shared.jobs.start(work).await
    })
}
