package org.starmesh.daemon.diagnosis;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.socket.EchoSocket;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Poller;
import org.starmesh.text.Names;

/**
 * Finds links that lose packets of the interface's full size. Hellos are short, so such a link seems to be perfect.
 *
 * <p>Each round pings a neighbor with a full packet, and then with a short one. The short one queues behind the other,
 * so if it alone is answered, the full one was lost, however slow the link is.
 */
final class MtuCheck {
    private static final int ROUNDS = 8;
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(300);
    private static final int MAX_MTU = 9216;

    /** On a link that loses more, chance could take all the full packets. */
    private static final double MIN_DELIVERY = 0.9;

    private record Target(NetDevice device, EchoSocket socket, InetAddress address) {}

    private MtuCheck() {}

    static void run(NodeView node, Report report) throws KernelException {
        List<EchoSocket> sockets = new ArrayList<>();
        try {
            Set<Target> suspects = new LinkedHashSet<>();
            for (Candidate candidate : node.candidates()) {
                NetDevice device = candidate.device().orElseThrow();
                for (Address source : Stream.concat(candidate.ipv4().stream(), candidate.linkLocal().stream())
                        .toList()) {
                    List<Address> peers = node.linksOn(device).stream()
                            .filter(link -> Math.min(
                                            link.deliveryIn(),
                                            link.deliveryOut().orElse(1))
                                    >= MIN_DELIVERY)
                            .map(link -> link.peer().address())
                            .filter(peer -> peer.isIpv4() == source.isIpv4())
                            .toList();
                    if (!peers.isEmpty()) {
                        EchoSocket socket = EchoSocket.open(device, Addresses.inet(source));
                        sockets.add(socket);
                        peers.forEach(peer -> suspects.add(new Target(device, socket, Addresses.inet(peer))));
                    }
                }
            }
            for (int round = 0; round < ROUNDS && !suspects.isEmpty(); round++) {
                keepThoseThatAnswerOnlyTheShort(suspects);
            }
            // A queue may have let the short ones overtake.
            awaitAnswers(suspects, new HashSet<>(suspects), false);
            suspects.forEach(target -> add(target, report));
        } finally {
            sockets.forEach(EchoSocket::close);
        }
    }

    private static void keepThoseThatAnswerOnlyTheShort(Set<Target> suspects) throws KernelException {
        suspects.removeAll(suspects.stream().filter(target -> !send(target)).toList());
        Set<Target> silent = new HashSet<>(suspects);
        awaitAnswers(suspects, silent, true);
        suspects.removeAll(silent);
    }

    /** Takes those that answer from the silent ones. Who answers a full packet is no suspect either. */
    private static void awaitAnswers(Set<Target> suspects, Set<Target> silent, boolean shortCounts)
            throws KernelException {
        Map<EchoSocket, NetDevice> sockets = new HashMap<>();
        suspects.forEach(target -> sockets.put(target.socket, target.device));
        int[] descriptors =
                sockets.keySet().stream().mapToInt(EchoSocket::descriptor).toArray();
        long endNanos = System.nanoTime() + ROUND_NANOS;
        while (!silent.isEmpty() && endNanos - System.nanoTime() > 0) {
            Poller.readable(
                    descriptors, (int) Math.max(1, TimeUnit.NANOSECONDS.toMillis(endNanos - System.nanoTime())));
            for (Map.Entry<EchoSocket, NetDevice> each : sockets.entrySet()) {
                each.getKey().receiveReply().ifPresent(reply -> {
                    Target target = new Target(each.getValue(), each.getKey(), reply.sender());
                    if (shortCounts || reply.isPadded()) {
                        silent.remove(target);
                    }
                    if (reply.isPadded()) {
                        suspects.remove(target);
                    }
                });
            }
        }
    }

    /** Returns false if this node itself refuses, which says nothing of the link. */
    private static boolean send(Target target) {
        try {
            target.socket.sendPaddedRequest(target.address, Math.min(target.device.mtu(), MAX_MTU));
            target.socket.sendRequest(target.address);
            return true;
        } catch (KernelException refused) {
            return false;
        }
    }

    private static void add(Target target, Report report) {
        NetDevice device = target.device;
        report.add(
                Report.Severity.PROBLEM,
                Finding.Check.MTU,
                device,
                Addresses.of(target.address),
                peers -> new Finding(
                        Finding.Check.MTU,
                        "short packets reach " + peers + " on " + device.name() + ", but those of its MTU, "
                                + device.mtu() + " bytes, do not",
                        "give both ends one MTU, which all that lies between them can carry: ip link set "
                                + Names.shellWord(device.name()) + " mtu BYTES"));
    }
}
