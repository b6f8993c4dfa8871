package org.starmesh.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Counters;
import org.starmesh.core.Keyring;
import org.starmesh.core.Mismatch;
import org.starmesh.core.PacketType;
import org.starmesh.core.Prefix;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;

/**
 * One seeded story of a small network: links come, go, change cost or fail one way; routers stop, crash and restart
 * with and without their state; several announce one prefix, and some deny it; and up to half of all frames are lost, from beginning to end. Then it must come to
 * rest, and be right there.
 */
final class RandomHistory {
    /** Longer than any timer that could still mend something, apart from ageing. */
    private static final long WRONG_AT_REST_MILLIS = 300_000;

    private static final long QUIET_MILLIS = 30_000;
    private static final long LIMIT_MILLIS = 1_800_000;
    private static final long STEP_MILLIS = 5000;
    private static final double[] DRIFTS = {1, 1.3, Settings.DEFAULT_DRIFT, Double.POSITIVE_INFINITY};

    private static final Prefix SHARED = new Prefix(Address.ipv4(0xc0000200), 24);

    private final SplittableRandom random;
    private final Mode mode;
    private final Network network;
    private final List<Flow> flows = new ArrayList<>();
    private final int size;
    private final int mostCost;
    private final Channel channel;
    private final boolean ora;
    private final boolean filters;
    private final List<int[]> links = new ArrayList<>();

    private RandomHistory(Mode mode, long seed) {
        this.mode = mode;
        random = new SplittableRandom(seed);
        size = random.nextInt(3, 11);
        network = new Network(size, random.nextLong()).inMode(mode);
        mostCost = new int[] {0, 1, 4, 20}[random.nextInt(4)];
        double delivery = random.nextInt(3) == 0 ? 1 : 1 - random.nextInt(1, 11) * 0.05;
        channel = Channel.PERFECT
                .delivering(delivery, delivery)
                .disordered(random.nextBoolean() ? 2 : 40, random.nextBoolean() ? 0 : 0.1);
        filters = random.nextInt(4) == 0;
        network.nodes()
                .forEach(node -> node.configure(settings -> settings.withMeshPrefixes(List.of(Network.MESH, SHARED))));
        int policy = random.nextInt(DRIFTS.length + 1);
        ora = policy == 0 && mode == Mode.STAR;
        if (random.nextInt(8) == 0) {
            Keyring keyring = new Keyring(List.of(new byte[32]), false);
            network.nodes().forEach(node -> node.configure(settings -> settings.withKeyring(keyring)));
        }
        for (Node node : network.nodes()) {
            double drift = DRIFTS[policy < DRIFTS.length ? policy : random.nextInt(DRIFTS.length)];
            node.configure(settings -> settings.withDrift(drift));
            if (filters && random.nextInt(4) == 0) {
                node.configure(settings -> settings.withFilter(prefix -> !prefix.equals(SHARED)));
            }
        }
    }

    static Optional<String> fault(Mode mode, long seed) {
        try {
            return new RandomHistory(mode, seed).play().map(fault -> "seed " + seed + ": " + fault);
        } catch (RuntimeException crash) {
            throw new AssertionError("seed " + seed, crash);
        }
    }

    /** Arguments: the mode, the first seed, and how many. */
    public static void main(String[] arguments) {
        Mode mode = Mode.named(arguments[0])
                .orElseThrow(() -> new IllegalArgumentException("no mode is named " + arguments[0]));
        long first = Long.parseLong(arguments[1]);
        long count = Long.parseLong(arguments[2]);
        long failed = LongStream.range(first, first + count)
                .parallel()
                .filter(seed -> {
                    Optional<String> fault = fault(mode, seed);
                    fault.ifPresent(System.out::println);
                    return fault.isPresent();
                })
                .count();
        System.out.println((count - failed) + " passed, " + failed + " failed");
        System.exit(failed == 0 ? 0 : 1);
    }

    private Optional<String> play() {
        for (int i = random.nextInt(size - 1, 2 * size); i > 0; i--) {
            addLink();
        }
        network.startAll();
        Optional<String> fault = Optional.empty();
        for (int round = 0; round < 2 && fault.isEmpty(); round++) {
            for (int i = mode == Mode.STAR ? 0 : 3; i > 0; i--) {
                flows.add(new Flow(
                        network, network.node(random.nextInt(size)), anyOf(destinations()), random.nextInt(1, 8)));
            }
            for (int i = random.nextInt(1, 9); i > 0; i--) {
                network.runFor(random.nextBoolean() ? random.nextInt(100) : random.nextInt(8000));
                change();
            }
            flows.forEach(Flow::stop);
            fault = mode.isOnDemand() ? serveAndFallSilent(round == 1) : comeToRest();
        }
        return fault;
    }

    private List<Address> destinations() {
        List<Address> destinations =
                new ArrayList<>(network.nodes().stream().map(Node::address).toList());
        if (!filters) {
            destinations.add(SHARED.address());
        }
        return destinations;
    }

    private Address anyOf(List<Address> addresses) {
        return addresses.get(random.nextInt(addresses.size()));
    }

    /** The first round leaves its routes in place, so that the second starts from outdated ones. */
    private Optional<String> serveAndFallSilent(boolean last) {
        Optional<String> fault = TrafficAudit.fault(network, destinations(), channel.broadcast() < 1, random);
        if (mode.encapsulates() && network.data.loopedPackets() > 0) {
            return Optional.of("a source-routed packet came to a node twice");
        }
        return last ? fault.or(this::comeToRest) : fault;
    }

    private Optional<String> faultAtRest() {
        if (mode.isOnDemand()) {
            return TrafficAudit.leftover(network);
        }
        return (ora ? Audit.faultOrDetour(network) : Audit.fault(network))
                .or(() -> Audit.faultTowards(network, SHARED, !filters));
    }

    private void change() {
        int kind = random.nextInt(11);
        if (kind == 10) {
            network.node(random.nextInt(size)).announce(random.nextInt(3) > 0 ? new Prefix[] {SHARED} : new Prefix[0]);
        } else if (kind < 3 || links.isEmpty()) {
            addLink();
        } else if (kind < 7) {
            cutLink(kind == 6);
        } else {
            interrupt(network.node(random.nextInt(size)));
        }
    }

    private void addLink() {
        int a = random.nextInt(size);
        int b = (a + random.nextInt(1, size)) % size;
        if (mostCost == 0) {
            network.link(a, b, channel);
        } else {
            network.wire(a, b, random.nextInt(mostCost) + 1, random.nextInt(mostCost) + 1, channel);
        }
        links.add(new int[] {a, b});
    }

    private void cutLink(boolean oneWayOnly) {
        int[] link = links.remove(random.nextInt(links.size()));
        if (oneWayOnly && mostCost == 0) {
            network.oneWay(link[0], link[1], null);
        } else {
            network.cut(link[0], link[1]);
        }
        // Traffic makes the failure show at once, in the midst of the other changes.
        if (random.nextBoolean()) {
            network.data.send(network.node(link[0]), network.node(link[1]).address(), hops -> {});
        }
    }

    private void interrupt(Node node) {
        switch (node.isRunning() ? random.nextInt(3) : -1) {
            case 0 -> node.stop();
            case 1 -> node.kill();
            case 2 -> node.powerOff();
            default -> {}
        }
        if (random.nextBoolean()) {
            node.loseState();
        }
        if (random.nextInt(4) > 0) {
            network.runFor(random.nextBoolean() ? 0 : random.nextInt(5000));
            node.start();
        }
    }

    private Optional<String> comeToRest() {
        long start = network.now();
        long quietSince = start;
        long spoken = -1;
        while (network.now() - start < LIMIT_MILLIS) {
            network.runFor(STEP_MILLIS);
            long total = updatesAndRequests();
            quietSince = total == spoken ? quietSince : network.now();
            spoken = total;
            if (network.now() - quietSince >= QUIET_MILLIS) {
                Optional<String> fault = faultAtRest();
                if (fault.isEmpty() || network.now() - quietSince >= WRONG_AT_REST_MILLIS) {
                    return fault.or(this::falseAlarm);
                }
            }
        }
        return Optional.of("the exchange never ends");
    }

    private Optional<String> falseAlarm() {
        return network.nodes().stream()
                .flatMap(node -> node.log().stream()
                        .filter(Action.Warning.class::isInstance)
                        // Heavy loss and one-way links really do leave challenges unanswered.
                        .filter(warning -> !warning.toString().contains(Mismatch.Kind.UNANSWERED.finding()))
                        .map(warning -> node + " said " + warning))
                .findFirst();
    }

    private long updatesAndRequests() {
        long total = 0;
        for (Node node : network.nodes()) {
            if (node.isRunning()) {
                Map<PacketType, Counters.Traffic> sent =
                        node.status().counters().sent();
                total += sent.get(PacketType.UPDATE).packets()
                        + sent.get(PacketType.REQUEST).packets();
            }
        }
        return total;
    }
}
