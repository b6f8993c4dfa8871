package org.starmesh.core.survey;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** Takes in the answers of the routers that have chosen this one as their parent, and knows who has yet to finish. */
final class Children {
    /** A child that has been quiet for this long is called, in case it has died or has turned to another parent. */
    private static final long QUIET_MILLIS = 3000;

    private static final class Child {
        Contact contact;
        boolean isAwaited = true;
        boolean hasFinished;
        long heardAt;
        int lastNumber = -1;

        @Nullable
        ByteWriter chunk;

        Child(Contact contact) {
            this.contact = contact;
        }
    }

    private final Map<RouterId, Child> children = new LinkedHashMap<>();

    /** A router has named its parent, which is either this one or not. */
    void noteChoice(Contact from, boolean choseUs, long now) {
        if (choseUs || children.containsKey(from.router())) {
            Child child = heard(from, now);
            child.isAwaited = choseUs && !child.hasFinished;
        }
    }

    private Child heard(Contact from, long now) {
        Child child = children.computeIfAbsent(from.router(), _router -> new Child(from));
        child.contact = from;
        child.heardAt = now;
        return child;
    }

    /** Returns the answers that the segment completes. */
    List<byte[]> receive(Contact from, WaveMessage.Segment segment, long now) throws MalformedException {
        Child child = heard(from, now);
        if (segment.number() <= child.lastNumber) {
            return List.of();
        }
        child.lastNumber = segment.number();
        child.hasFinished |= segment.isLast();
        child.isAwaited = !child.hasFinished;
        ByteWriter chunk = segment.startsChunk() ? new ByteWriter() : child.chunk;
        child.chunk = null;
        if (chunk == null || chunk.bytes(segment.bytes()).size() > Chunks.MAX_BYTES) {
            throw new MalformedException("a chunk of answers has no beginning, or is too large");
        } else if (segment.endsChunk()) {
            return Chunks.unpack(chunk.toArray());
        }
        child.chunk = chunk;
        return List.of();
    }

    boolean haveFinished() {
        return children.values().stream().noneMatch(child -> child.isAwaited);
    }

    void poll(Calls calls, long now) {
        for (Child child : children.values()) {
            if (child.isAwaited && now - child.heardAt >= QUIET_MILLIS) {
                if (calls.hasGivenUp(child.contact)) {
                    child.isAwaited = false;
                } else {
                    calls.repeat(child.contact, now);
                }
            }
        }
    }
}
