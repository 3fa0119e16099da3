//! Messages between nodes, where links and transputers do more than the [`Network`](super::network::Network) itself
//! models: packets, times by size, directions that slow each other, queues at transputers, links that differ, and
//! disturbances.
//!
//! Where none of that comes into play, it makes the network's own moves in the same order.

use super::detours::Detours;
use super::duplex::{Duplex, Mark, Progress};
use super::envelopes::Slot;
use super::ledger::Ledger;
use super::links::{Links, Way};
use super::moves::{Move, MoveKind, Moves, Stage, node_of};
use super::streams::{Piece, Streams};
use super::transputers::Transputers;
use crate::machine::{Hop, Machine, Pace, Routes};
use crate::prefetch::prefetch;
use crate::search::Stop;
use crate::units::{Duration, Factor, Instant};

pub(super) struct Transport {
    packets: Vec<Packet>,
    free_packets: Vec<u32>,
    /// Only where a message could overtake another.
    streams: Option<Streams>,
    duplex: Option<Duplex>,
    detours: Option<Detours>,
    transputers: Option<Transputers>,
    /// What the packets' ways round take on the host.
    detour_bytes: usize,
}

#[derive(Default)]
struct Packet {
    piece: Piece,
    /// The next packet of its message is waiting for it to leave the sender.
    leads: bool,
    has_left: bool,
    /// The node that holds it, and the one that it goes to next or has come from.
    at: u16,
    other: u16,
    crossing: Option<Crossing>,
    /// What is left of its way round dead links, the last step first.
    detour: Vec<u16>,
}

/// A packet's place on a link whose directions slow each other.
#[derive(Clone, Copy)]
struct Crossing {
    link: u32,
    mark: Mark,
    queued_at: Instant,
}

/// All that a move acts on, besides the transport's own state.
pub(super) struct Scene<'a, 'b> {
    pub now: Instant,
    pub routes: &'a mut Routes,
    pub links: &'a mut Links,
    pub moves: &'a mut Moves,
    pub ledger: &'a mut Ledger<'b>,
}

impl Transport {
    /// `None` if `machine` needs none of it.
    pub fn new(machine: &Machine, routes: &Routes) -> Option<Box<Self>> {
        let has_cuts = machine.disturbances.cuts().next().is_some();
        let may_overtake = machine.packet_size.is_some() || !machine.message_pieces.0.is_empty() || has_cuts;
        let is_duplex_shared = machine.duplex_share < Factor::ONE && !machine.has_switch();
        let this = Self {
            packets: Vec::new(),
            free_packets: Vec::new(),
            streams: may_overtake.then(|| Streams::new(machine.packet_size.map_or(u64::MAX, |size| size.0))),
            duplex: is_duplex_shared.then(|| Duplex::new(machine.duplex_share)),
            detours: Detours::new(machine),
            transputers: Transputers::new(machine, routes),
            detour_bytes: 0,
        };
        let has_parts = [may_overtake, is_duplex_shared, this.detours.is_some(), this.transputers.is_some()];
        (has_parts.contains(&true) || !machine.cabling.own_links.is_empty()).then(|| Box::new(this))
    }

    pub fn host_bytes(&self) -> u64 {
        const PACKET_BYTES: usize = size_of::<Packet>() + size_of::<u32>() + 2 * size_of::<(Instant, Move)>();
        (self.packets.len() * PACKET_BYTES + self.detour_bytes) as u64
            + self.transputers.as_ref().map_or(0, Transputers::host_bytes)
            + self.streams.as_ref().map_or(0, Streams::host_bytes)
            + self.duplex.as_ref().map_or(0, Duplex::host_bytes)
    }

    #[inline]
    pub fn prefetch(&self, stage: Stage) {
        if let Stage::Route(packet) | Stage::Cross(packet) | Stage::Forward(packet) | Stage::Arrive(packet) = stage {
            prefetch(&self.packets, packet as usize);
        }
    }

    /// Makes a move, and gives a message's slot if that has arrived. `size` fetches that of the move's message.
    pub fn make(
        &mut self,
        this: Move,
        stage: Stage,
        size: &dyn Fn() -> u64,
        scene: &mut Scene<'_, '_>,
    ) -> Option<Slot> {
        match stage {
            Stage::Launch => self.launch(this, size(), scene),
            Stage::Feed => self.feed(this, scene),
            Stage::Route(packet) => self.route(this, packet, scene),
            Stage::Cross(packet) => self.cross(this, packet, scene),
            Stage::Forward(packet) => self.forward(this, packet, scene),
            Stage::Arrive(packet) => {
                let piece = self.retire(packet);
                self.streams.as_mut()?.arrived(this, piece);
                return self.deliver(this, scene);
            }
            Stage::Release => return self.deliver(this, scene),
        }
        None
    }

    fn launch(&mut self, this: Move, bytes: u64, scene: &mut Scene<'_, '_>) {
        match self.streams.as_mut().map(|streams| streams.add(this, bytes)) {
            None => self.send(this, Piece { message: 0, bytes, is_last: true }, scene),
            Some(true) => self.feed(this, scene),
            Some(false) => {}
        }
    }

    /// Sends the stream's next packet. Behind the last of a message, the first of the next can queue at once.
    fn feed(&mut self, this: Move, scene: &mut Scene<'_, '_>) {
        while let Some(piece) = self.streams.as_mut().and_then(|streams| streams.next_piece(this)) {
            self.send(this, piece, scene);
            if !piece.is_last {
                break;
            }
        }
    }

    fn send(&mut self, this: Move, piece: Piece, scene: &mut Scene<'_, '_>) {
        let id = self.free_packets.pop().unwrap_or_else(|| {
            self.packets.push(Packet::default());
            self.packets.len() as u32 - 1
        });
        let at = node_of(this.from, &scene.ledger.machine);
        self.packets[id as usize] = Packet { piece, leads: !piece.is_last, at, ..Packet::default() };
        self.route(this, id, scene);
    }

    fn retire(&mut self, id: u32) -> Piece {
        self.set_detour(id, Vec::new());
        self.free_packets.push(id);
        self.packets[id as usize].piece
    }

    fn set_detour(&mut self, id: u32, detour: Vec<u16>) {
        self.detour_bytes += detour.capacity() * size_of::<u16>();
        let earlier = std::mem::replace(&mut self.packets[id as usize].detour, detour);
        self.detour_bytes -= earlier.capacity() * size_of::<u16>();
    }

    /// Finds the packet its next link, or has it wait until there is a way.
    fn route(&mut self, this: Move, id: u32, scene: &mut Scene<'_, '_>) {
        let now = scene.now;
        let packet = &self.packets[id as usize];
        let at = usize::from(packet.at);
        let goal = usize::from(node_of(this.to, &scene.ledger.machine));
        let mut hop = scene.routes.next_hop(at, packet.detour.last().map_or(goal, |&next| next.into()));
        // A sender sees all of the route. On the way, only a link that has failed since can be down.
        if let Some(detours) = &self.detours
            && (detours.is_down(at, hop.next, now)
                || !packet.has_left && packet.detour.is_empty() && detours.is_blocked(scene.routes, at, goal, now))
        {
            let Some(way) = detours.way_round(scene.routes, at, goal, now) else {
                wait_for_a_way(this, id, (at, goal), detours, scene);
                return self.set_detour(id, Vec::new());
            };
            hop = scene.routes.next_hop(at, way[way.len() - 1].into());
            self.set_detour(id, way);
        }
        self.queue(this, id, hop, scene);
    }

    /// Puts the packet behind those that are waiting to make `hop`.
    fn queue(&mut self, this: Move, id: u32, hop: Hop, scene: &mut Scene<'_, '_>) {
        let now = scene.now;
        let packet = &mut self.packets[id as usize];
        let at = usize::from(packet.at);
        packet.other = hop.next as u16;
        let machine = &scene.ledger.machine;
        let own_rate = machine.cabling.own_link(at, hop.next).and_then(|link| link.rate);
        let (_, bandwidth) = machine.line_for(packet.piece.bytes);
        let Some(rate) = own_rate.unwrap_or(bandwidth) else { return self.pass(this, id, now, now, scene) };
        let work = rate.time_for(packet.piece.bytes);
        let pace = self.detours.as_ref().and_then(|detours| detours.pace(at, hop.next));

        if let Some(duplex) = &mut self.duplex {
            let clock = pace.as_deref().map_or(now.0, |pace| pace.work_by(now));
            let Some((mark, time)) = work.and_then(|work| duplex.queue(packet.at, packet.other, work, clock)) else {
                return scene.ledger.host.halt(Stop::ClockOverflow);
            };
            packet.crossing = Some(Crossing { link: hop.link as u32, mark, queued_at: now });
            scene.links.prefetch(hop.link);
            let (end, _) = scene.end_of(now, Some(time), pace.as_deref());
            return scene.moves.push(end, this.at_stage(Stage::Cross(id)));
        }
        let way = Way::new(hop.link, hop.next, machine);
        let start = now.max(scene.links.free_from(way));
        let (end, is_through) = scene.end_of(start, work, pace.as_deref());
        if start <= end {
            scene.links.take(way, start, end);
        }
        if is_through {
            self.pass(this, id, start, end, scene);
        } else {
            scene.ledger.show_hop((at, hop.next), start.min(end), end, 0);
            scene.moves.push(end, this.at_stage(Stage::Route(id)));
        }
    }

    /// Sees whether the packet is through its link, or has lost it.
    fn cross(&mut self, this: Move, id: u32, scene: &mut Scene<'_, '_>) {
        let now = scene.now;
        let packet = &mut self.packets[id as usize];
        let (Some(Crossing { mark, .. }), Some(duplex)) = (packet.crossing, &mut self.duplex) else { return };
        let ends = (packet.at.into(), packet.other.into());
        let pace = self.detours.as_ref().and_then(|detours| detours.pace(ends.0, ends.1));
        let (clock, is_down) = pace.as_deref().map_or((now.0, false), |pace| (pace.work_by(now), pace.is_stopped(now)));
        match duplex.progress(mark, clock, is_down) {
            Progress::Through => {
                let start = packet.leave_link(scene);
                self.pass(this, id, start, now, scene);
            }
            Progress::Dropped => {
                let start = packet.leave_link(scene);
                scene.ledger.show_hop(ends, start, now, 0);
                self.route(this, id, scene);
            }
            Progress::Needs(time) => {
                let (end, _) = scene.end_of(now, time, pace.as_deref());
                scene.moves.push(end, this.at_stage(Stage::Cross(id)));
            }
        }
    }

    /// The packet has its link from `start` to `end`, and gets through.
    fn pass(&mut self, this: Move, id: u32, start: Instant, end: Instant, scene: &mut Scene<'_, '_>) {
        let packet = &mut self.packets[id as usize];
        let ends = (packet.at.into(), packet.other.into());
        scene.ledger.hops += u64::from(packet.piece.is_last);
        scene.ledger.show_hop(ends, start, end, packet.piece.bytes);
        if std::mem::take(&mut packet.leads) {
            scene.moves.push(end, this.at_stage(Stage::Feed));
        }
        std::mem::swap(&mut packet.at, &mut packet.other);
        packet.has_left = true;
        packet.detour.pop();

        let machine = &scene.ledger.machine;
        let own_delay = machine.cabling.own_link(ends.0, ends.1).and_then(|link| link.delay);
        let (delay, next) = if packet.at != node_of(this.to, machine) {
            (machine.hop_latency, this.at_stage(Stage::Forward(id)))
        } else if self.streams.is_some() {
            (machine.line_for(packet.piece.bytes).0, this.at_stage(Stage::Arrive(id)))
        } else {
            self.retire(id);
            (machine.latency, Move { kind: MoveKind::Arrival, ..this })
        };
        let delay = delay.0.checked_add(own_delay.map_or(0, |delay| delay.0)).map(Duration);
        scene.moves.push(scene.ledger.after(end, delay), next);
    }

    fn forward(&mut self, this: Move, id: u32, scene: &mut Scene<'_, '_>) {
        let Packet { at, other, .. } = self.packets[id as usize];
        if let Some(transputers) = &mut self.transputers {
            let channel = scene.routes.channel(at.into(), other.into());
            let forwarded = transputers.forward(at.into(), channel, scene.now, scene.ledger);
            if forwarded > scene.now {
                return scene.moves.push(forwarded, this.at_stage(Stage::Route(id)));
            }
        }
        self.route(this, id, scene);
    }

    fn deliver(&mut self, this: Move, scene: &mut Scene<'_, '_>) -> Option<Slot> {
        let streams = self.streams.as_mut()?;
        let slot = streams.deliver(this)?;
        if streams.can_deliver(this) {
            scene.moves.push(scene.now, this.at_stage(Stage::Release));
        }
        Some(slot)
    }

    /// Books the links that are still being crossed when the run ends, which is now.
    pub fn close(&mut self, scene: &mut Scene<'_, '_>) {
        let mut crossing = Vec::from_iter(self.packets.iter_mut().filter(|packet| packet.crossing.is_some()));
        crossing.sort_by_key(|packet| packet.crossing.map(|crossing| crossing.queued_at));
        for packet in crossing {
            let start = packet.leave_link(scene);
            scene.ledger.show_hop((packet.at.into(), packet.other.into()), start, scene.now, 0);
        }
    }
}

impl Packet {
    /// Books the time for which it has had the link that it was crossing, and says when that began.
    fn leave_link(&mut self, scene: &mut Scene<'_, '_>) -> Instant {
        let Some(Crossing { link, queued_at, .. }) = self.crossing.take() else { return scene.now };
        let way = Way::new(link as usize, self.other.into(), &scene.ledger.machine);
        let start = queued_at.max(scene.links.free_from(way));
        scene.links.take(way, start, scene.now);
        start
    }
}

impl Scene<'_, '_> {
    /// When `work` from `start` on is done, and true; or when its link goes down first, and false.
    #[inline]
    fn end_of(&mut self, start: Instant, work: Option<Duration>, pace: Option<&Pace>) -> (Instant, bool) {
        let Some(pace) = pace else { return (self.ledger.after(start, work), true) };
        let done = work.and_then(|work| pace.finish(start, work));
        match pace.next_stop(self.now) {
            Some(cut) if done.is_none_or(|done| cut < done) => (cut, false),
            _ => (self.ledger.after(start, done.map(|done| done.since(start))), true),
        }
    }
}

#[cold]
fn wait_for_a_way(this: Move, id: u32, (at, goal): (usize, usize), detours: &Detours, scene: &mut Scene<'_, '_>) {
    if let Some(healing) = detours.next_healing(scene.now) {
        return scene.moves.push(healing, this.at_stage(Stage::Route(id)));
    }
    let noun = scene.ledger.machine.wired_noun();
    let cuts = detours.cuts_between(scene.routes, at, goal, scene.now);
    let time = scene.now.since(Instant::START);
    let cause = format!("at {time}, a message at {noun} {at} is cut off from {noun} {goal} for good, by {cuts}");
    scene.ledger.host.halt(Stop::Failed(cause));
}
