package org.starmesh.core.survey;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Chooses a router's parent in a wave, and sends it the answers, one acknowledged segment at a time. */
final class Upstream implements Sink {
    private static final int TRIES_BEFORE_CHANGE = 8;
    private static final int MAX_TRIES = 30;

    /** Answers usually deflate to more than a third, so this many times a datagram's room will fill one. */
    private static final int COMPRESSION = 3;

    private record Offer(Contact parent, int rank) {}

    private final int wave;
    private final Courier courier;
    private final WakeUp wakeUp;
    private final int maxQueuedBytes;

    /** The first is the parent, and the others can stand in for it. */
    private final List<Offer> offers = new ArrayList<>();

    private final Set<Contact> offered = new HashSet<>();
    private final Deque<byte[]> queue = new ArrayDeque<>();
    private int queuedBytes;
    private boolean isChosen;
    private int rank = WaveMessage.Question.MAX_RANK;
    private byte @Nullable [] chunk;
    private int offset;
    private WaveMessage.@Nullable Segment inFlight;
    private int segments;
    private int tries;
    private long sentAt;
    private long retryAt;
    private boolean hasSentLast;

    Upstream(int wave, WaveContext here) {
        this.wave = wave;
        courier = here.courier();
        wakeUp = here.wakeUp();
        maxQueuedBytes = here.outbox().capacity().updateBytes() / 4;
    }

    /** Once our rank is known to others, only a contact of a lower one can stand in for the parent. */
    void offer(Contact from, int theirRank, long now) {
        if ((isChosen && theirRank >= rank) || !offered.add(from)) {
            return;
        }
        offers.add(new Offer(from, theirRank));
        int through = Math.min(theirRank + courier.costTo(from, now), WaveMessage.Question.MAX_RANK);
        if (!isChosen && through < rank) {
            rank = through;
            Collections.swap(offers, 0, offers.size() - 1);
        }
    }

    /** Settles the parent and the rank. */
    void choose() {
        isChosen = true;
        offers.removeIf(offer -> offer.rank() >= rank);
    }

    /** Null once every contact that could be the parent has failed. */
    @Nullable
    Contact parent() {
        return offers.isEmpty() ? null : offers.get(0).parent();
    }

    int rank() {
        return rank;
    }

    @Override
    public void add(byte[] answer, long now) {
        queue.add(answer);
        queuedBytes += answer.length;
    }

    @Override
    public boolean isFull() {
        return queuedBytes > maxQueuedBytes;
    }

    void acknowledged(Contact from, int number, long now) {
        Contact parent = parent();
        if (inFlight != null
                && number == inFlight.number()
                && parent != null
                && parent.router().equals(from.router())) {
            if (tries == 1) {
                courier.timed(parent, inFlight.bytes().length, now - sentAt);
            }
            offset += inFlight.bytes().length;
            chunk = inFlight.endsChunk() ? null : chunk;
            hasSentLast |= inFlight.isLast();
            inFlight = null;
            tries = 0;
        }
    }

    boolean isDone() {
        return parent() == null || (hasSentLast && chunk == null && queue.isEmpty());
    }

    /** @param isComplete whether no more answers are expected; until then only full datagrams are sent */
    void poll(boolean isComplete, long now) {
        Contact parent = parent();
        if (parent == null || isDone() || (tries > 0 && !wakeUp.isDue(retryAt, now))) {
            return;
        }
        boolean seemsDeaf = tries >= TRIES_BEFORE_CHANGE || (tries > 0 && courier.isInDoubt(parent, now));
        if (!courier.isOpen(parent, now) || tries >= MAX_TRIES || (seemsDeaf && offers.size() > 1)) {
            dropParent(now);
            wakeUp.by(now + 1);
            return;
        }
        if (inFlight == null) {
            inFlight = nextSegment(courier.roomBytes(parent, now), isComplete);
        }
        if (inFlight != null && courier.mayPost(parent, inFlight.bytes().length, now)) {
            courier.post(parent, inFlight, now);
            sentAt = now;
            retryAt = now + courier.patienceMillis(parent, inFlight.bytes().length, now) * (1 + tries++ / 6);
            wakeUp.by(retryAt);
        }
    }

    /** The next parent has seen nothing of the chunk that is under way. */
    private void dropParent(long now) {
        courier.doubt(offers.remove(0).parent(), now);
        inFlight = null;
        offset = 0;
        tries = 0;
        hasSentLast = false;
    }

    private WaveMessage.@Nullable Segment nextSegment(int roomBytes, boolean isComplete) {
        if (chunk == null) {
            if (!isComplete && queuedBytes < COMPRESSION * roomBytes) {
                return null;
            }
            chunk = takeChunk(roomBytes);
            offset = 0;
        }
        int end = Math.min(chunk.length, offset + roomBytes);
        boolean ends = end == chunk.length;
        boolean isLast = ends && isComplete && queue.isEmpty();
        return new WaveMessage.Segment(
                wave, segments++, offset == 0, ends, isLast, Arrays.copyOfRange(chunk, offset, end));
    }

    /** As many answers as fit one datagram, or else a single one that needs several. */
    private byte[] takeChunk(int roomBytes) {
        List<byte[]> taken = new ArrayList<>();
        int bytes = 0;
        for (byte[] answer : queue) {
            bytes += answer.length;
            if (bytes > 2 * COMPRESSION * roomBytes && !taken.isEmpty()) {
                break;
            }
            taken.add(answer);
        }
        byte[] packed = Chunks.pack(taken);
        while (packed.length > roomBytes && taken.size() > 1) {
            taken = taken.subList(0, Math.max(1, taken.size() * roomBytes / packed.length));
            packed = Chunks.pack(taken);
        }
        taken.forEach(_answer -> queuedBytes -= queue.remove().length);
        return packed;
    }
}
