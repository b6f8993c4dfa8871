package org.starmesh.daemon.run;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.status.Snapshot;

/**
 * Three routers in a line, in memory and in virtual time. Running them loads the classes that a real router will need.
 */
public final class WarmUpMesh {
    private static final String INTERFACE = "line0";
    private static final int ROUTERS = 3;
    private static final long STEP_MILLIS = 50;
    private static final long FIRST_PACKET_MILLIS = 10_000;
    private static final long END_MILLIS = 20_000;

    private final List<Router> line = new ArrayList<>();
    private long nowMillis;

    private WarmUpMesh(Mode mode, Keyring keyring) {
        for (int place = 0; place < ROUTERS; place++) {
            Address address = peer(place).address();
            RouterId id = new RouterId(ByteBuffer.wrap(address.bytes()).getInt());
            line.add(mode.start(Settings.of(id).withKeyring(keyring), new SplittableRandom(place)));
            tell(
                    place,
                    new Event.InterfaceUp(new MeshInterface(
                            INTERFACE,
                            LinkType.WIRELESS,
                            1500,
                            true,
                            Optional.of(address),
                            Optional.empty(),
                            LinkTuning.DEFAULT)));
            tell(place, new Event.Announce(Set.of(Prefix.host(address))));
        }
    }

    /** Returns the first router as it ends up. */
    public static Snapshot run(Mode mode, Keyring keyring) {
        WarmUpMesh routers = new WarmUpMesh(mode, keyring);
        while (routers.nowMillis < END_MILLIS) {
            routers.step(mode);
        }
        Router first = routers.line.get(0);
        return new Snapshot(
                mode,
                END_MILLIS,
                List.of(),
                new Faults.Totals(0, 0, 0),
                Optional.of(first.status(END_MILLIS)),
                first.routes(),
                first.topology());
    }

    /**
     * Loads the code of route discovery in the background. Otherwise the mesh's first packet would wait for class
     * loading at every hop.
     */
    static void warmUp(Mode mode, Keyring keyring) {
        Thread thread = new Thread(() -> run(mode, keyring), "starmesh-warm-up");
        thread.setDaemon(true);
        thread.start();
    }

    private void step(Mode mode) {
        tell(0, new Event.DataSent(peer(1)));
        tell(1, new Event.DataReceived(peer(0), peer(2).address()));
        if (mode.isOnDemand() && nowMillis == FIRST_PACKET_MILLIS) {
            tell(0, new Event.Unrouted(packetToFarEnd()));
        }
        for (int place = 0; place < ROUTERS; place++) {
            for (Action action : line.get(place).poll(nowMillis)) {
                for (int to = Math.abs(place - 1); to <= place + 1 && to < ROUTERS; to += 2) {
                    carry(action, place, to);
                }
            }
        }
        nowMillis += STEP_MILLIS;
    }

    private void carry(Action action, int from, int to) {
        if (action instanceof Action.Broadcast broadcast) {
            tell(to, new Event.Datagram(peer(from), broadcast.payload().duplicate()));
        } else if (action instanceof Action.Unicast unicast && unicast.to().equals(peer(to))) {
            tell(to, new Event.Datagram(peer(from), unicast.payload().duplicate()));
        } else if (action instanceof Action.Probe probe && probe.to().equals(peer(to))) {
            tell(from, new Event.ProbeAnswered(probe.to()));
        } else if (action instanceof Action.Encapsulate data && data.to().equals(peer(to))) {
            ByteBuffer datagram = ByteBuffer.allocate(
                    data.header().remaining() + data.packet().remaining());
            tell(
                    to,
                    new Event.Encapsulated(
                            peer(from),
                            datagram.put(data.header()).put(data.packet()).flip()));
        }
    }

    private void tell(int place, Event event) {
        line.get(place).handle(event, nowMillis);
    }

    /** An IPv4 header alone, with a TTL of 64. */
    private static ByteBuffer packetToFarEnd() {
        return ByteBuffer.allocate(20)
                .putInt(0x45000014)
                .putInt(0)
                .putInt(0x403b0000)
                .put(peer(0).address().bytes())
                .put(peer(ROUTERS - 1).address().bytes())
                .flip();
    }

    private static Peer peer(int place) {
        return new Peer(INTERFACE, Address.ipv4(0xc0000201 + place));
    }
}
