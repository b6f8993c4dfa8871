package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;
import org.starmesh.core.Trace;
import org.starmesh.core.naming.NameGossip;
import org.starmesh.core.wire.MalformedException;

/** A trace at the router that asks. It puts the answers in the order in which the packet meets their routers. */
final class OwnTrace extends TraceWave {
    /** A packet's hop limit ends any longer path. */
    private static final int MAX_HOPS = 255;

    private final Topic.Path packet;
    private final Hops hops;
    private boolean hasEnded;

    private record Hops(NameGossip names, Map<RouterId, Trace.Hop> there, Map<RouterId, Trace.Hop> back)
            implements Sink {
        @Override
        public void add(byte[] bytes, long now) throws MalformedException {
            HopAnswer answer = HopAnswer.read(bytes);
            Map<RouterId, Trace.Hop> direction = answer.isBack() ? back : there;
            if (direction.size() < MAX_HOPS) {
                names.learnAtFirstHand(answer.name(), now);
                direction.putIfAbsent(answer.hop().router(), answer.hop());
            }
        }
    }

    private OwnTrace(int id, Topic.Path packet, Hops hops, WaveContext here, Predicate<Wave> register, long now) {
        super(id, packet, null, hops, here, register, now);
        this.packet = packet;
        this.hops = hops;
    }

    static OwnTrace start(int id, Address destination, WaveContext here, Predicate<Wave> register, long now) {
        Stream<Address> own = MainAddresses.hostsIn(here.view().announced());
        Optional<Address> source = new MainAddresses(here.view().topology())
                .of(here.self(), own.filter(address -> address.isIpv4() == destination.isIpv4()));
        Hops hops = new Hops(here.names(), new HashMap<>(), new HashMap<>());
        return new OwnTrace(id, new Topic.Path(destination, source, false, List.of()), hops, here, register, now);
    }

    @Override
    boolean isIdle() {
        return hasEnded;
    }

    @Override
    void poll(long now) {
        super.poll(now);
        if (isComplete() || now - startedAt >= ASKER_MILLIS) {
            hasEnded = true;
            List<Trace.Hop> there = inOrder(here.self(), hops.there());
            List<Trace.Hop> back = there.isEmpty()
                    ? List.of()
                    : inOrder(there.get(there.size() - 1).router(), hops.back());
            here.outbox().act(new Action.Traced(new Trace(packet.destination(), packet.source(), there, back)));
        }
    }

    /** Ends before the first router that gave no answer, or that the packet has met already. */
    private static List<Trace.Hop> inOrder(RouterId first, Map<RouterId, Trace.Hop> answers) {
        List<Trace.Hop> path = new ArrayList<>();
        for (Trace.Hop hop = answers.remove(first); hop != null; ) {
            path.add(hop);
            List<RouterId> presumed = hop.presumed();
            Optional<RouterId> next = presumed.isEmpty() ? hop.next() : Optional.of(presumed.get(presumed.size() - 1));
            hop = hop.outcome() == Trace.Outcome.FORWARDS ? answers.remove(next.orElseThrow()) : null;
        }
        return List.copyOf(path);
    }
}
