package org.starmesh.daemon.uplink;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import org.starmesh.core.Address;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.EchoPackets;
import org.starmesh.kernel.socket.UplinkSocket;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.KernelException;

/**
 * Sends one uplink's probes. It keeps to the source and target that answered last, and adds one other such pair to each
 * retry, so more addresses cost nothing while the uplink works.
 */
final class UplinkProber implements AutoCloseable {
    private static final int REPLIES_PER_READ = 64;

    /** A sequence number modulo this names its pair. */
    private static final int MAX_PAIRS = ProbeSources.MAX_SOURCES * RedistributionRule.MAX_CHECK_ADDRESSES;

    private final NetDevice device;
    private final Optional<InetAddress> gateway;
    private final List<InetAddress> targets;
    private final int token = ThreadLocalRandom.current().nextInt();
    private final UplinkSocket socket;
    private int identifier = ThreadLocalRandom.current().nextInt();
    private int round;
    private int best;
    private int other;

    UplinkProber(NetDevice device, Optional<Address> gateway, List<Address> targets, DescriptorSet inputs)
            throws KernelException {
        this.device = device;
        this.gateway = gateway.map(Addresses::inet);
        this.targets = targets.stream().map(Addresses::inet).toList();
        socket = UplinkSocket.open(device, IpAddresses.family(this.targets.get(0)), token);
        inputs.addOrClose(socket.descriptor(), socket::close);
    }

    NetDevice device() {
        return device;
    }

    int descriptor() {
        return socket.descriptor();
    }

    /** There must be a source. */
    void probe(List<InetAddress> sources, boolean retry) throws KernelException {
        int pairs = sources.size() * targets.size();
        round++;
        best %= pairs;
        if (retry) {
            // A translator on the way may hold a stale mapping for the old identifier, which each probe would renew.
            identifier++;
        }
        try {
            socket.send(request(sources, best), gateway);
        } finally {
            if (retry && pairs > 1) {
                other = (other + 1) % (pairs - 1);
                socket.send(request(sources, (best + 1 + other) % pairs), gateway);
            }
        }
    }

    /** In an on-demand mode, only a packet that follows the routes makes the router look for another gateway. */
    void probeByRoutes() {
        try {
            UplinkSocket.pingByRoutes(targets.get(best % targets.size()));
        } catch (KernelException noRoute) {
            // Then this node knows of no other gateway, which is an answer too.
        }
    }

    private EchoPackets.Request request(List<InetAddress> sources, int pair) {
        return new EchoPackets.Request(
                sources.get(pair / targets.size()),
                targets.get(pair % targets.size()),
                identifier,
                round * MAX_PAIRS + pair,
                token);
    }

    /** Returns whether an answer has arrived. */
    boolean read() throws KernelException {
        for (int replies = 0; replies < REPLIES_PER_READ; replies++) {
            OptionalInt sequence = socket.receive();
            if (sequence.isEmpty()) {
                return replies > 0;
            }
            best = sequence.getAsInt() % MAX_PAIRS;
        }
        return true;
    }

    @Override
    public void close() {
        socket.close();
    }
}
