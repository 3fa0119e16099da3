//! The explorer: one page, and the runs that it asks for.
//!
//! A request holds every setting and any file, and its answer is a stream of [`Event`](event::Event)s, one JSON object a line. The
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
mod threshold;
mod timelines;
mod upload;

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use axum::body::Body;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::routing::{MethodRouter, get, post};
use axum::serve::ListenerExt;
use axum::{Json, Router, middleware};
use serde_json::json;
use signal_hook::consts::SIGINT;

use crate::error::{Error, Result};
use crate::names::IS_SERVING;
use crate::signals::is_ignored;
use crate::study::sweep::Subject;
pub use caps::Caps;
use event::Refusal;
pub use hosts::AllowedHost;
use job::{Jobs, RequestJob};
use request::{Given, InstanceCache, Request};
use timelines::Recorded;

/// A bound port. Connections made before [`run`](Self::run) wait for it.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    caps: Caps,
    allowed: Vec<AllowedHost>,
    offered: Vec<Subject>,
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
        Ok(Self {
            address: listener.local_addr().map_err(failure)?,
            listener,
            caps,
            allowed: Vec::new(),
            offered: Vec::new(),
        })
    }

    /// Answers under these names too. It still listens on loopback alone.
    pub fn allowing(self, allowed: Vec<AllowedHost>) -> Self {
        Self { allowed, ..self }
    }

    /// Puts these instances before the bundled ones, and in place of any with the same name.
    pub fn offering(self, offered: Vec<Subject>) -> Result<Self> {
        let mut names = std::collections::HashSet::new();
        match offered.iter().map(|subject| subject.instance.name()).find(|&name| !names.insert(name)) {
            Some(name) => {
                Err(Error::input(name, "two instances have this name, and the page could not tell them apart"))
            }
            None => Ok(Self { offered, ..self }),
        }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until Ctrl-C.
    pub fn run(self) -> Result<()> {
        let failure = |cause: std::io::Error| Error::Failed(format!("the explorer failed: {cause}"));
        IS_SERVING.store(true, Relaxed);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failure)?;
        let served = runtime.block_on(async {
            self.listener.set_nonblocking(true)?;
            // Events are small, and must not wait for the next.
            let listener = tokio::net::TcpListener::from_std(self.listener)?.tap_io(|link| _ = link.set_nodelay(true));
            tokio::select! {
                served = axum::serve(listener, router(self.caps, self.allowed, self.offered)) => served,
                Ok(()) = tokio::signal::ctrl_c(), if !is_ignored(SIGINT) => Ok(()),
            }
        });
        runtime.shutdown_background();
        served.map_err(failure)
    }
}

fn router(caps: Caps, allowed: Vec<AllowedHost>, offered: Vec<Subject>) -> Router {
    let catalog = async |State(shared): State<Arc<ServerState>>| Json(controls::catalog(&shared.instances.offered));
    let status = async |State(shared): State<Arc<ServerState>>| Json(json!({ "running": shared.jobs.running() }));
    assets::routes()
        .route("/api/catalog", get(catalog))
        .route("/api/status", get(status))
        .route("/api/check", route(|query, file, job, _| upload::check(query, file, job)))
        .route("/api/run", job_route(explore::explore))
        .route("/api/band", job_route(|request, job, _| explore::band(request, job)))
        .route("/api/curve", job_route(|request, job, _| curve::curve(request, Vec::new(), job)))
        .route("/api/threshold", job_route(|request, job, _| threshold::threshold(request, job)))
        .route("/api/timelines", job_route(timelines::timelines))
        .route("/api/trace", job_route(|request, job, _| explore::trace(request, job)))
        .fallback(async || Refusal(StatusCode::NOT_FOUND, "there is no such page".to_owned()))
        .layer(middleware::from_fn_with_state(Arc::<[AllowedHost]>::from(allowed), guard::own_page_only))
        .with_state(Arc::new(ServerState {
            jobs: Jobs::new(caps),
            instances: InstanceCache::new(offered),
            recorded: Recorded::default(),
        }))
}

/// Reads a request, and streams the events of `work` on it.
fn job_route(work: fn(&Request, &RequestJob, &Recorded) -> Result<()>) -> MethodRouter<Arc<ServerState>> {
    route(move |query, file, job, shared| {
        work(&Request::read(query, file, &shared.instances, job)?, job, &shared.recorded)
    })
}

/// Streams the events of `work` on a query and its upload.
fn route(
    work: impl Fn(Given, &[u8], &RequestJob, &ServerState) -> Result<()> + Copy + Send + Sync + 'static,
) -> MethodRouter<Arc<ServerState>> {
    post(async move |State(shared): State<Arc<ServerState>>, Query(query): Query<Vec<(String, String)>>, body: Body| {
        let file = guard::upload(body).await?;
        let state = Arc::clone(&shared);
        shared.jobs.start(move |job| work(request::given(query)?, &file, job, &state)).await
    })
}
