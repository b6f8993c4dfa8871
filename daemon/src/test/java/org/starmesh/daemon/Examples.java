package org.starmesh.daemon;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkType;
import org.starmesh.core.Nameplate;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Topology;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.run.Daemon;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.Naming;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** Snapshots of the router 10.0.0.1 in a line of three. */
public final class Examples {
    public static final Peer SECOND = peer("mesh0", 2);

    public static final Directory NAMES = new Directory(Map.of(
            id(1),
            new Nameplate("house", Optional.of(new Nameplate.Position(51.3397, 12.3731))),
            id(2),
            Nameplate.named("barn")));

    public static final Naming NAMING = new Naming() {
        @Override
        public Directory directory() {
            return NAMES;
        }

        @Override
        public Optional<RouterId> routerAt(Peer nextHop) {
            return nextHop.equals(SECOND) ? Optional.of(id(2)) : Optional.empty();
        }
    };

    private Examples() {}

    /** Gives the names to the routers from 10.0.0.1 up. */
    public static Directory names(String... names) {
        return new Directory(IntStream.range(0, names.length)
                .boxed()
                .collect(Collectors.toMap(place -> id(place + 1), place -> Nameplate.named(names[place]))));
    }

    public static Address address(int host) {
        return Address.ipv4(0x0a000000 + host);
    }

    public static Prefix prefix(int host) {
        return Prefix.host(address(host));
    }

    public static RouterId id(int host) {
        return new RouterId(0x0a000000 + host);
    }

    public static Peer peer(String interfaceName, int host) {
        return new Peer(interfaceName, address(host));
    }

    public static NeighborStatus goodLink(Peer peer) {
        return new NeighborStatus(
                id(2),
                peer,
                LinkType.WIRELESS,
                NeighborStatus.State.UP,
                Optional.of(new Cost(18)),
                0.97,
                OptionalDouble.of(0.93),
                true,
                420,
                Optional.empty(),
                OptionalInt.of(-61),
                OptionalLong.of(54_000_000),
                Optional.empty(),
                Optional.of(new LinkSpeed(23_000_000, LinkSpeed.Source.DRIVER)),
                OptionalLong.of(2));
    }

    public static NeighborStatus deadLink() {
        return new NeighborStatus(
                id(9),
                peer("mesh0", 9),
                LinkType.WIRED,
                NeighborStatus.State.DOWN,
                Optional.empty(),
                0.5,
                OptionalDouble.empty(),
                false,
                75_000,
                Optional.of(DownReason.HELLO_TIMEOUT),
                OptionalInt.empty(),
                OptionalLong.empty(),
                Optional.empty());
    }

    public static Snapshot running(NeighborStatus... links) {
        Counters counters = new Counters(
                Map.of(PacketType.HELLO, new Counters.Traffic(9, 108)),
                Map.of(PacketType.HELLO, new Counters.Traffic(17, 204)),
                Map.of(DropReason.MALFORMED, 5L),
                Map.of("lora_1", 3L),
                Map.of(),
                Map.of(),
                1,
                4,
                0);
        return new Snapshot(
                Mode.STAR,
                73_000,
                List.of(new InterfaceStatus(
                        "mesh0",
                        InterfaceStatus.State.UP,
                        Optional.of(LinkType.WIRELESS),
                        List.of(address(1)),
                        Optional.empty())),
                new Faults.Totals(6, 7, 8),
                Optional.of(new RouterStatus(id(1), List.of(prefix(1)), List.of(links), 4, false, List.of(), counters)),
                List.of(new RouteStatus(Route.via(prefix(3), SECOND), new Cost(34), List.of(id(1), id(2), id(3)))),
                new Topology(
                        List.of(
                                new Topology.Node(id(1), List.of(prefix(1))),
                                new Topology.Node(id(2), List.of(prefix(2)))),
                        List.of(new Topology.Edge(id(1), id(2), new Cost(18), true))));
    }

    /** A binary tree under router 1, in which siblings are linked too. The ids fall with the distance from there. */
    public static Snapshot ladder(int routers, int prefixesEach) {
        List<Topology.Node> nodes = new ArrayList<>();
        List<Topology.Edge> edges = new ArrayList<>();
        IntUnaryOperator host = place -> place == 1 ? 1 : routers + 2 - place;
        for (int place = 1; place <= routers; place++) {
            int own = host.applyAsInt(place);
            nodes.add(new Topology.Node(
                    id(own),
                    IntStream.range(0, prefixesEach)
                            .mapToObj(i -> prefix(own + (i << 12)))
                            .toList()));
            if (place > 1) {
                edges.add(new Topology.Edge(id(host.applyAsInt(place / 2)), id(own), new Cost(16), true));
            }
            if (place > 1 && place % 2 == 1) {
                edges.add(new Topology.Edge(id(own), id(own + 1), new Cost(40), false));
            }
        }
        nodes.sort(Comparator.comparing(Topology.Node::id));
        Snapshot base = running();
        return new Snapshot(
                base.mode(), 1, base.interfaces(), base.faults(), base.router(), List.of(), new Topology(nodes, edges));
    }

    /** A daemon for a result of {@link #config}. Its reloads find the same settings again, as flags. */
    public static Daemon daemon(Config config, Log log) {
        List<String> flags = new ArrayList<>(config.namedInterfaces());
        flags.add("--mode=" + config.mode().label());
        flags.add("--state-dir=" + config.stateDirectory());
        flags.add("--socket=" + config.socket());
        flags.add("--metrics="
                + config.metrics()
                        .map(at -> at.getHostString() + ":" + at.getPort())
                        .orElse("off"));
        if (config.mode().usesDrift() && config.drift() >= 1) {
            flags.add("--drift=" + config.drift());
        }
        try {
            return new Daemon(config, Shell.source(Shell.NO_FILE, flags.toArray(String[]::new)), log);
        } catch (Failure failure) {
            throw new AssertionError(failure);
        }
    }

    public static Config config(
            List<String> interfaces,
            Mode mode,
            double drift,
            Path stateDirectory,
            Path socket,
            Optional<InetSocketAddress> metrics) {
        Config.Builder config = new Config.Builder();
        config.interfaces = interfaces.stream().map(NamePattern::new).toList();
        return config.set(DaemonSettings.MODE, mode)
                .set(DaemonSettings.DRIFT, drift)
                .set(DaemonSettings.STATE_DIR, stateDirectory)
                .set(DaemonSettings.SOCKET, socket)
                .set(DaemonSettings.METRICS, metrics)
                .build();
    }
}
