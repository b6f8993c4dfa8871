package org.starmesh.core.survey;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.wire.MalformedException;

/** One router's place in the tree of one survey or trace. A subclass says whom to ask, and what to answer. */
abstract class Wave {
    /** A relay gives up after this time, and the asker sooner, so that a client is answered before it is cut off. */
    static final long LIFETIME_MILLIS = 60_000;

    static final long ASKER_MILLIS = 45_000;

    /** A contact that calls this often has missed all our replies. */
    private static final int CALLS_FROM_THE_DEAF = 6;

    final int id;
    final long startedAt;
    final WaveContext here;
    final Calls calls;
    final Sink sink;

    /** The sink again, or null at the root of the tree. */
    final @Nullable Upstream upstream;

    private final Children children = new Children();
    private final Set<Contact> owedReplies = new LinkedHashSet<>();
    private final Map<Contact, Integer> callsReceived = new HashMap<>();
    private boolean hasPlace;

    /** @param root the sink at the root of the tree; null at any other router */
    Wave(int id, @Nullable Sink root, WaveContext here, long now) {
        this.id = id;
        this.here = here;
        startedAt = now;
        calls = new Calls(here);
        upstream = root == null ? new Upstream(id, here) : null;
        sink = root == null ? Objects.requireNonNull(upstream) : root;
    }

    /** What this router asks of the next. */
    abstract Topic topic();

    /** Does what is due towards this router's own answer. */
    abstract void work(long now);

    abstract boolean hasAnswered();

    /** Settles the parent. From then on the router passes the question on, and replies to calls. */
    final void takePlace() {
        hasPlace = true;
        if (upstream != null) {
            upstream.choose();
        }
    }

    final boolean hasPlace() {
        return hasPlace;
    }

    final WaveMessage.Question question(boolean isCall) {
        Contact parent = upstream == null ? null : upstream.parent();
        return new WaveMessage.Question(
                id,
                isCall,
                upstream == null ? 0 : upstream.rank(),
                parent == null ? here.self() : parent.router(),
                topic());
    }

    final void answer(byte[] own, long now) {
        try {
            sink.add(own, now);
        } catch (MalformedException impossible) {
            throw new IllegalStateException("this router cannot read its own answer", impossible);
        }
    }

    void receive(Contact from, WaveMessage message, long now) throws MalformedException {
        if (message instanceof WaveMessage.Question question) {
            calls.noteJoined(from);
            boolean choseUs = question.parent().equals(here.self());
            children.noteChoice(from, choseUs, now);
            if (upstream != null && !choseUs) {
                upstream.offer(from, question.rank(), now);
            }
            if (question.isCall()) {
                owedReplies.add(from);
                if (hasPlace && callsReceived.merge(from, 1, Integer::sum) == CALLS_FROM_THE_DEAF) {
                    here.courier().doubt(from, now);
                }
            }
        } else if (message instanceof WaveMessage.Segment segment && !sink.isFull()) {
            calls.noteJoined(from);
            here.courier().reply(from, new WaveMessage.Signal(id, WaveMessage.ACK, segment.number()), now);
            for (byte[] answer : children.receive(from, segment, now)) {
                sink.add(answer, now);
            }
        } else if (message instanceof WaveMessage.Signal signal
                && signal.kind() == WaveMessage.ACK
                && upstream != null) {
            upstream.acknowledged(from, signal.number(), now);
        }
    }

    /** Whether this router and all below it have answered, or have been given up. */
    final boolean isComplete() {
        return hasAnswered() && calls.isSettled() && children.haveFinished();
    }

    /** Whether only a message can give the wave more to do. */
    boolean isIdle() {
        return isComplete() && owedReplies.isEmpty() && (upstream == null || upstream.isDone());
    }

    void poll(long now) {
        work(now);
        if (hasPlace) {
            owedReplies.forEach(caller -> here.courier().reply(caller, question(false), now));
            owedReplies.clear();
            children.poll(calls, now);
            calls.poll(question(true), now);
            if (upstream != null) {
                upstream.poll(isComplete(), now);
            }
        }
    }
}
