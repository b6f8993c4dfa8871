package org.starmesh.core.exchange;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportMessage.Span;
import org.starmesh.core.wire.Message;

/** Numbers this router's reports, and gives each neighbor the delta that it lacks. */
public final class ReportPublisher<R> {
    private static final int VERSIONS_KEPT = 8;
    private static final int ENCODINGS_KEPT = 4;

    /** A report of up to this size takes too little memory to be dropped early. */
    private static final int SMALL_SIZE = 2000;

    private record Kept<R>(R report, int size) {}

    private final RouterId self;
    private final ReportFormat<R> format;
    private final NavigableMap<Long, Kept<R>> history = new TreeMap<>();
    private R current;
    private long version;

    /**
     * Encoded deltas, least recently used first. A large delta is fetched in many requests, and may have to outlast its
     * versions in the history.
     */
    private final Map<Span, byte[]> encoded = new LinkedHashMap<>(VERSIONS_KEPT, 1, true);

    public ReportPublisher(RouterId self, ReportFormat<R> format) {
        this.self = self;
        this.format = format;
        current = format.empty(self);
    }

    public R current() {
        return current;
    }

    public ReportMessage.Version version() {
        return new ReportMessage.Version(version);
    }

    public void publish(R report) {
        current = report;
        int size = format.size(report);
        // A quiet router would keep a withdrawn table for good, though the whole report is now shorter than the delta.
        history.values().removeIf(older -> older.size() > Math.max(SMALL_SIZE, 2 * size));
        history.put(++version, new Kept<>(report, size));
        if (history.size() > VERSIONS_KEPT) {
            history.pollFirstEntry();
        }
    }

    /**
     * The update, or its first fragments, that brings the held version up to date. If that version is no longer kept,
     * the update is the whole report.
     */
    public List<Message> since(long held, int roomBytes, int fragmentCount) {
        return held == version || version == 0 ? List.of() : burst(spanFrom(held), 0, roomBytes, fragmentCount);
    }

    private Span spanFrom(long held) {
        return new Span(history.containsKey(held) ? held : 0, version);
    }

    /** Encodes the delta that brings the held version up to date, keeps it for sending, and returns its size. */
    int encodeSince(long held) {
        return held == version || version == 0 ? 0 : encode(spanFrom(held)).length;
    }

    List<Message> answer(ReportMessage.Request request, int roomBytes, int fragmentCount) {
        List<Message> answer = new ArrayList<>(List.of(version()));
        int room = Math.min(roomBytes, request.roomBytes());
        Span partial = request.partial();
        boolean continues = partial != null && isAvailable(partial) && request.offset() < encode(partial).length;
        answer.addAll(
                partial != null && continues
                        ? burst(partial, request.offset(), room, fragmentCount)
                        : since(request.held(), room, fragmentCount));
        return answer;
    }

    private boolean isAvailable(Span span) {
        return encoded.containsKey(span)
                || (history.containsKey(span.version()) && (span.base() == 0 || history.containsKey(span.base())));
    }

    private List<Message> burst(Span span, int from, int room, int fragmentCount) {
        byte[] body = encode(span);
        if (from == 0 && body.length <= room && history.containsKey(span.version())) {
            return List.of(new ReportMessage.Update(self, span, delta(span)));
        }
        List<Message> fragments = new ArrayList<>();
        int end = Math.min(body.length, from + fragmentCount * room);
        for (int offset = from; offset < end; offset += room) {
            int length = Math.min(room, end - offset);
            fragments.add(new ReportMessage.Fragment(
                    span, body.length, offset, offset + length == end, ByteBuffer.wrap(body, offset, length)));
        }
        return fragments;
    }

    private byte[] encode(Span span) {
        byte[] body = encoded.get(span);
        if (body == null) {
            body = delta(span).encode(self);
            encoded.put(span, body);
        }
        if (encoded.size() > ENCODINGS_KEPT) {
            encoded.remove(encoded.keySet().iterator().next());
        }
        return body;
    }

    private Delta delta(Span span) {
        Kept<R> base = history.get(span.base());
        return format.between(
                base == null ? format.empty(self) : base.report(),
                Objects.requireNonNull(history.get(span.version())).report());
    }
}
