package org.starmesh.core.stara;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.Constant;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/**
 * A datagram on the data port that is forwarded and queued like data to a destination. The path lists the routers that
 * have sent it so far.
 */
record DelayProbe(int number, Offer.Key key, List<RouterId> path) {
    static final int FORMAT = 0xd2;
    static final int MAX_HOPS = (int) Constant.STARA_MAX_HOPS.most();

    static DelayProbe read(ByteBuffer datagram) throws MalformedException {
        ByteReader in = new ByteReader(ByteReader.copyOf(datagram));
        if (in.u8() != FORMAT) {
            throw new MalformedException("not a delay probe");
        }
        return new DelayProbe(in.u32(), Offer.Key.read(in), readPath(in));
    }

    static List<RouterId> readPath(ByteReader in) throws MalformedException {
        List<RouterId> path = new ArrayList<>();
        for (int left = in.varintUpTo(MAX_HOPS); left > 0; left--) {
            path.add(in.router());
        }
        if (path.isEmpty()) {
            throw new MalformedException("a probe's path is empty");
        }
        return path;
    }

    static ByteWriter writePath(List<RouterId> path, ByteWriter out) {
        out.varint(path.size());
        path.forEach(router -> out.router(router));
        return out;
    }

    ByteWriter encode() {
        return writePath(path, key.writeTo(new ByteWriter().u8(FORMAT).u32(number)));
    }

    DelayProbe after(RouterId router) {
        return new DelayProbe(
                number, key, Stream.concat(path.stream(), Stream.of(router)).toList());
    }
}
