package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;

/**
 * One router has two interfaces on the other's segment. A simulated node has one IPv4 address for all its interfaces,
 * so this test drives the routers itself.
 */
class TwoLinksOnOneSegmentTest {
    private record End(int router, String name, Address address) {}

    private record Arrival(int router, Event event) {}

    private static final End SINGLE = new End(0, "a", Address.ipv4(0x0a000001));
    private static final End LOSSY = new End(1, "b1", Address.ipv4(0x0a000002));
    private static final List<End> ENDS = List.of(SINGLE, LOSSY, new End(1, "b2", Address.ipv4(0x0a000003)));

    private final List<Router> routers = new ArrayList<>();
    private final List<Arrival> arrivals = new ArrayList<>();
    private long now;

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void anIdleLinkIsToldThatItsDeliveryHasChanged(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        for (int id : new int[] {0x0a000001, 0x0a000002}) {
            routers.add(Mode.STAR.start(Settings.of(new RouterId(id)), random.split()));
        }
        for (End end : ENDS) {
            Optional<Address> address = Optional.of(end.address());
            MeshInterface up = new MeshInterface(
                    end.name(), LinkType.WIRELESS, 1500, true, address, Optional.empty(), LinkTuning.DEFAULT);
            routers.get(end.router()).handle(new Event.InterfaceUp(up), 0);
        }

        runUntil(600_000, () -> false);
        runUntil(3_600_000, () -> random.nextDouble() < 0.25);
        assertThat(deliveriesOut()).anyMatch(delivery -> delivery < 0.9);
        runUntil(21_600_000, () -> false);
        assertThat(deliveriesOut()).containsExactly(1.0, 1.0);
    }

    private List<Double> deliveriesOut() {
        return routers.get(1).status(now).neighbors().stream()
                .map(link -> link.deliveryOut().orElseThrow())
                .toList();
    }

    private void runUntil(long end, BooleanSupplier losesBroadcast) {
        while (now < end) {
            arrivals.forEach(arrival -> routers.get(arrival.router()).handle(arrival.event(), now));
            arrivals.clear();
            for (int router = 0; router < routers.size(); router++) {
                for (Action action : routers.get(router).poll(now)) {
                    for (End from : ENDS) {
                        boolean isLost = from.equals(LOSSY)
                                && action instanceof Action.Broadcast
                                && losesBroadcast.getAsBoolean();
                        if (from.router() == router && !isLost) {
                            ENDS.stream()
                                    .filter(to -> to.router() != from.router())
                                    .forEach(to -> carry(action, from, to));
                        }
                    }
                }
            }
            long wake = Math.min(routers.get(0).nextWakeMillis(), routers.get(1).nextWakeMillis());
            now = arrivals.isEmpty() ? Math.max(now + 1, wake) : now + 1;
        }
    }

    private void carry(Action action, End from, End to) {
        Peer receiver = new Peer(from.name(), to.address());
        Peer sender = new Peer(to.name(), from.address());
        if (action instanceof Action.Broadcast broadcast
                && broadcast.interfaceName().equals(from.name())) {
            arrivals.add(new Arrival(
                    to.router(), new Event.Datagram(sender, broadcast.payload().duplicate())));
        } else if (action instanceof Action.Unicast unicast && unicast.to().equals(receiver)) {
            arrivals.add(new Arrival(to.router(), new Event.Datagram(sender, unicast.payload())));
        } else if (action instanceof Action.Probe probe && probe.to().equals(receiver)) {
            arrivals.add(new Arrival(from.router(), new Event.ProbeAnswered(receiver)));
        }
    }
}
