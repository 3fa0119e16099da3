//! A machine, and its settings.

use std::ops::Range;

use super::disturbance::{DISTURBANCES, Disturbances};
use super::pieces::{MESSAGE_PIECES, MessagePieces};
use super::placement::{PLACEMENT, Placement};
use super::routes::Routes;
use super::wiring::{Cabling, Wiring};
use crate::setting::MessageCost::{Bandwidth, Latency, Overhead};
use crate::setting::{Flag, InvalidSetting, Kind, Model, Role, Setting, Value, Values, settings};
use crate::units::{Bytes, Duration, Factor, Rate};

pub const MAX_PROCESSORS: u64 = 65_536;
const LEAST_DUPLEX_SHARE: Factor = Factor(10_000);

/// The settings that a simulation reads at every step, as plain values.
#[derive(Clone, Debug)]
pub struct Machine {
    pub processors: u64,
    pub speed: Factor,
    pub uneven: Speeds,
    pub noise: Factor,
    pub memory: Option<Bytes>,
    pub reserved_memory: Bytes,
    pub channels: Option<u64>,
    pub cabling: Cabling,
    pub latency: Duration,
    pub bandwidth: Option<Rate>,
    pub hop_latency: Duration,
    pub send_overhead: Duration,
    pub receive_overhead: Duration,
    pub cores_per_node: u64,
    pub local_latency: Duration,
    pub local_bandwidth: Option<Rate>,
    pub local_overhead: Duration,
    pub duplex_share: Factor,
    pub packet_size: Option<Bytes>,
    pub transputers: Option<u64>,
    pub launch_time: Duration,
    pub poll_overhead: Duration,
    pub transfer_overhead: Duration,
    pub local_transfer_overhead: Duration,
    pub message_pieces: MessagePieces,
    pub placement: Placement,
    pub disturbances: Disturbances,
}

/// Relative speeds, repeated along the processors.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Speeds(Vec<Factor>);

impl Value for Speeds {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let words = text.split([' ', '\t', ';']).map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty());
        words.map(str::parse).collect::<Result<_, _>>().map(Self)
    }

    fn show(&self) -> String {
        self.0.iter().map(Factor::to_string).collect::<Vec<_>>().join(" ")
    }
}

// The defaults are those of a machine on which nothing takes time. The MEIKO's file gives them all.
settings! {
    pub PROCESSORS: Setting<u64> = hardware(30, "processors", "1", "how many processors, from 1 to 65,536")
        .flag(Flag { rank: 1, short: Some('p'), value_name: "N", help: "From 1 to 65,536 [default: the machine's]" })
        .column(1)
        .slider("1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 20 24 32 48 64 96 128 192 256 480 512 1024 2048 4096")
        .in_view();
    pub SPEED: Setting<Factor> = hardware(31, "speed", "1", "divides the cost of all work, but not of messages");
    pub UNEVEN: Setting<Speeds> =
        hardware(32, "uneven", "1", "relative speeds such as `1 0.5`, repeated along the processors");
    pub NOISE: Setting<Factor> =
        hardware(33, "noise", "0", "each step's work takes up to this share more or less, by the seed");
    pub MEMORY: Setting<Option<Bytes>> = hardware(34, "memory", "unlimited", "each processor's memory, or `unlimited`")
        .option(4, "SIZE", "Each processor's memory, such as 16MiB (2^20 bytes each), 16MB (10^6) or unlimited")
        .column(7)
        .slider(
            "1KiB 2KiB 4KiB 8KiB 16KiB 32KiB 64KiB 128KiB 256KiB 512KiB 1MiB 2MiB 4MiB 8MiB 16MiB 32MiB 64MiB 256MiB \
             1GiB 4GiB unlimited",
        )
        .in_view();
    pub RESERVED_MEMORY: Setting<Bytes> =
        hardware(35, "reserved_memory", "0B", "the part of it that pool and buffers cannot use");
    pub CHANNELS: Setting<Option<u64>> =
        link(36, "channels", "unlimited", "the most links at one processor, or `unlimited`");
    pub WIRING: Setting<Cabling> =
        link(37, "wiring", "complete", "ring-with-chords, ring, torus, hypercube, complete, switch, or `0-1 1-2 ...`");
    pub LATENCY: Setting<Duration> =
        link(38, "latency", "0ns", "a message's start-up time, paid once and by no processor")
            .free(Latency, "0")
            .option(2, "TIME", "A message's start-up time, such as 200us")
            .column(5)
            .slider(
                "0ns 100ns 200ns 500ns 1us 2us 5us 10us 20us 50us 100us 200us 500us 1ms 2ms 5ms 10ms 20ms 50ms 100ms \
                 200ms 500ms 1s",
            )
            .in_view();
    pub BANDWIDTH: Setting<Option<Rate>> =
        link(39, "bandwidth", "unlimited", "each link's rate while the other way is idle, or `unlimited`")
            .free(Bandwidth, "unlimited")
            .option(3, "RATE", "Each link's rate, such as 1.4MB/s or 20Mbit/s")
            .column(6)
            .slider(
                "1kB/s 3kB/s 10kB/s 30kB/s 100kB/s 300kB/s 1MB/s 1.4MB/s 1.74MB/s 3MB/s 10MB/s 30MB/s 100MB/s 1GB/s \
                 10GB/s 100GB/s unlimited",
            )
            .in_view();
    pub HOP_LATENCY: Setting<Duration> = link(40, "hop_latency", "0ns", "the time to forward a message to its next link")
        .unless(forwards_nothing)
        .free(Latency, "0");
    pub SEND_OVERHEAD: Setting<Duration> =
        link(41, "send_overhead", "0ns", "the sender's own time for each message").free(Overhead, "0");
    pub RECEIVE_OVERHEAD: Setting<Duration> =
        link(42, "receive_overhead", "0ns", "the receiver's own time for each message").free(Overhead, "0");
    pub CORES_PER_NODE: Setting<u64> =
        local(43, "cores_per_node", "1", "how many processors share a node, and so its links").unless(|_| None);
    pub LOCAL_LATENCY: Setting<Duration> =
        local(44, "local_latency", "0ns", "a message's start-up time within a node").free(Latency, "0");
    pub LOCAL_BANDWIDTH: Setting<Option<Rate>> =
        local(45, "local_bandwidth", "unlimited", "the rate between two cores of a node").free(Bandwidth, "unlimited");
    pub LOCAL_OVERHEAD: Setting<Duration> =
        local(46, "local_overhead", "0ns", "each end's own time for a message within a node").free(Overhead, "0");
    pub DUPLEX_SHARE: Setting<Factor> =
        of_model_3(58, "duplex_share", "1", "the share of its rate that each way of a link gets while both are busy")
            .unless(|values| {
                let Cabling { wiring, own_links } = values.get(&WIRING);
                let has_pieces = !values.get(&MESSAGE_PIECES).0.is_empty();
                let takes_time = values.get(&BANDWIDTH).is_some() || !own_links.is_empty() || has_pieces;
                let obstacle = has_one_node(values).or_else(|| values.obstacle(wiring != Wiring::Switch, "wiring"));
                obstacle.or_else(|| values.obstacle(takes_time, "bandwidth"))
            })
            .slider("0.5 0.6 0.675 0.8 0.9 1");
    pub PACKET_SIZE: Setting<Option<Bytes>> =
        of_model_3(59, "packet_size", "unlimited", "a longer message travels in packets of this size")
            .slider("16B 32B 64B 128B 256B 512B 1KiB 4KiB 16KiB 64KiB unlimited");
    pub TRANSPUTERS: Setting<Option<u64>> =
        of_model_3(60, "transputers", "unlimited", "how many share a node's links; each forwards one packet at a time")
            .between(1, 16)
            .unless(|values| {
                let takes_time = values.get(&HOP_LATENCY) > Duration::ZERO;
                forwards_nothing(values).or_else(|| values.obstacle(takes_time, "hop_latency"))
            });
    pub LAUNCH_TIME: Setting<Duration> =
        of_model_3(61, "launch_time", "0ns", "the time to start a run on several processors").unless(|_| None);
    pub POLL_OVERHEAD: Setting<Duration> =
        of_model_3(62, "poll_overhead", "0ns", "a busy processor's time for a look that finds no message")
            .unless(|_| None)
            .free(Overhead, "0");
    pub TRANSFER_OVERHEAD: Setting<Duration> =
        Setting::new("transfer_overhead", "0ns", "the receiver's further time for a message with nodes in it")
            .role(Role::Link)
            .unless(has_one_node)
            .free(Overhead, "0");
    pub LOCAL_TRANSFER_OVERHEAD: Setting<Duration> =
        Setting::new("local_transfer_overhead", "0ns", "the receiver's further time for such a message within a node")
            .role(Role::Link)
            .unless(|values| values.needs_more_than(1, "cores_per_node"))
            .free(Overhead, "0");
}

const fn hardware<T: Value>(place: u32, name: &'static str, default: &'static str, help: &'static str) -> Setting<T> {
    Setting::new(name, default, help).since(Model::V1, place).role(Role::Hardware)
}

const fn link<T: Value>(place: u32, name: &'static str, default: &'static str, help: &'static str) -> Setting<T> {
    hardware(place, name, default, help).role(Role::Link).unless(has_one_node)
}

const fn local<T: Value>(place: u32, name: &'static str, default: &'static str, help: &'static str) -> Setting<T> {
    link(place, name, default, help)
        .since(Model::V2, place)
        .unless(|values| values.needs_more_than(1, "cores_per_node"))
}

const fn of_model_3<T: Value>(place: u32, name: &'static str, default: &'static str, help: &'static str) -> Setting<T> {
    link(place, name, default, help).since(Model::V3, place).late()
}

fn forwards_nothing(values: &Values) -> Option<String> {
    let forwards = match values.get(&WIRING).wiring {
        Wiring::Switch => false,
        Wiring::Complete => values.get(&DISTURBANCES).cuts().next().is_some(),
        _ => true,
    };
    has_one_node(values).or_else(|| values.obstacle(forwards, "wiring"))
}

pub(super) fn has_one_node(values: &Values) -> Option<String> {
    (values.count("processors") <= values.count("cores_per_node")).then(|| "within one node".to_owned())
}

impl Machine {
    pub fn of(values: &Values) -> Self {
        Self {
            processors: values.get(&PROCESSORS),
            speed: values.get(&SPEED),
            uneven: values.get(&UNEVEN),
            noise: values.get(&NOISE),
            memory: values.get(&MEMORY),
            reserved_memory: values.get(&RESERVED_MEMORY),
            channels: values.get(&CHANNELS),
            cabling: values.get(&WIRING),
            latency: values.get(&LATENCY),
            bandwidth: values.get(&BANDWIDTH),
            hop_latency: values.get(&HOP_LATENCY),
            send_overhead: values.get(&SEND_OVERHEAD),
            receive_overhead: values.get(&RECEIVE_OVERHEAD),
            cores_per_node: values.get(&CORES_PER_NODE),
            local_latency: values.get(&LOCAL_LATENCY),
            local_bandwidth: values.get(&LOCAL_BANDWIDTH),
            local_overhead: values.get(&LOCAL_OVERHEAD),
            duplex_share: values.get(&DUPLEX_SHARE),
            packet_size: values.get(&PACKET_SIZE),
            transputers: values.get(&TRANSPUTERS),
            launch_time: values.get(&LAUNCH_TIME),
            poll_overhead: values.get(&POLL_OVERHEAD),
            transfer_overhead: values.get(&TRANSFER_OVERHEAD),
            local_transfer_overhead: values.get(&LOCAL_TRANSFER_OVERHEAD),
            message_pieces: values.get(&MESSAGE_PIECES),
            placement: values.get(&PLACEMENT),
            disturbances: values.get(&DISTURBANCES),
        }
    }

    pub fn validate(&self) -> Result<(), InvalidSetting> {
        InvalidSetting::unless((1..=MAX_PROCESSORS).contains(&self.processors), "processors", || {
            format!("{} is not between 1 and {MAX_PROCESSORS}", self.processors)
        })?;
        let is_speed = |speed: &Factor| (1_000..=1_000_000 * Factor::ONE.0).contains(&speed.0);
        let speeds = || "a speed must be between 0.001 and 1000000".to_owned();
        InvalidSetting::unless(is_speed(&self.speed), "speed", speeds)?;
        InvalidSetting::unless(!self.uneven.0.is_empty() && self.uneven.0.iter().all(is_speed), "uneven", speeds)?;
        InvalidSetting::unless(self.noise <= Factor::ONE, "noise", || format!("{} is more than 100%", self.noise))?;
        InvalidSetting::unless(self.cores_per_node > 0, "cores_per_node", || "must be at least 1".to_owned())?;
        InvalidSetting::unless(
            (LEAST_DUPLEX_SHARE..=Factor::ONE).contains(&self.duplex_share),
            "duplex_share",
            || format!("{} is not between {LEAST_DUPLEX_SHARE} and 1; half duplex is 0.5", self.duplex_share),
        )?;
        let has_room = self.packet_size != Some(Bytes(0));
        InvalidSetting::unless(has_room, "packet_size", || "must be at least 1B, or `unlimited`".to_owned())?;
        let routes = self.routes()?;
        let placed = self.placement.check(self.processors as usize);
        placed.map_err(|cause| InvalidSetting { key: PLACEMENT.0.name, cause })?;
        self.disturbances.check(self, &routes).map_err(|cause| InvalidSetting { key: DISTURBANCES.0.name, cause })
    }

    pub fn routes(&self) -> Result<Routes, InvalidSetting> {
        let routes = Routes::new(&self.cabling.wiring, self.nodes() as usize, self.channels);
        // The wiring knows only of what it joins.
        routes.map_err(|cause| InvalidSetting { key: "wiring", cause: cause.replace("processor", self.wired_noun()) })
    }

    /// The latency and the rate of a message of `bytes` between nodes.
    #[inline]
    pub fn line_for(&self, bytes: u64) -> (Duration, Option<Rate>) {
        let piece = self.message_pieces.0.iter().rfind(|piece| piece.from.0 <= bytes);
        piece.map_or((self.latency, self.bandwidth), |piece| (piece.latency, piece.bandwidth))
    }

    /// What the wiring joins.
    pub fn wired_noun(&self) -> &'static str {
        if self.cores_per_node > 1 { "node" } else { "processor" }
    }

    pub fn has_switch(&self) -> bool {
        matches!(self.cabling.wiring, Wiring::Switch)
    }

    /// The other cores of the node of `processor`, and the cores of the nodes that `routes` joins to that.
    pub fn neighbours(&self, routes: &Routes, processor: usize) -> Vec<usize> {
        let mut nodes = routes.neighbours(processor / self.cores());
        nodes.push(processor / self.cores());
        nodes.sort_unstable();
        nodes.into_iter().flat_map(|node| self.cores_of(node)).filter(|&core| core != processor).collect()
    }

    pub fn cores_of(&self, node: usize) -> Range<usize> {
        node * self.cores()..((node + 1) * self.cores()).min(self.processors as usize)
    }

    /// How many nodes the processors fill, one after another. The wiring joins these.
    pub fn nodes(&self) -> u64 {
        self.processors.div_ceil(self.cores_per_node.max(1))
    }

    /// No more than there are processors, and never zero on a valid machine.
    pub fn cores(&self) -> usize {
        self.cores_per_node.min(self.processors) as usize
    }

    /// In millionths, and never zero on a valid machine.
    pub fn speed_of(&self, processor: usize) -> u64 {
        let relative = self.uneven.0[processor % self.uneven.0.len()];
        (u128::from(self.speed.0) * u128::from(relative.0) / u128::from(Factor::ONE.0)) as u64
    }

    /// What each processor has for its pool and buffers.
    pub fn usable_memory(&self) -> Option<u64> {
        self.memory.map(|memory| memory.0.saturating_sub(self.reserved_memory.0))
    }
}
