package org.starmesh.daemon.capture;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/** Reads the classic pcap format, which tcpdump writes. */
final class PcapReader implements CaptureReader {
    private static final int MICROSECOND_MAGIC = 0xa1b2c3d4;
    private static final int NANOSECOND_MAGIC = 0xa1b23c4d;
    private static final int FILE_HEADER_BYTES = 24;
    private static final int RECORD_HEADER_BYTES = 16;

    private final InputStream in;
    private final ByteOrder order;
    private final long nanosPerTick;
    private final int linkType;

    PcapReader(InputStream in, ByteOrder order) throws IOException {
        this.in = in;
        this.order = order;
        ByteBuffer header = CaptureReader.take(in, FILE_HEADER_BYTES, order);
        if (header.getShort(4) != 2) {
            throw new IOException("it has pcap version " + header.getShort(4) + ", and only 2 is known");
        }
        nanosPerTick = header.getInt(0) == NANOSECOND_MAGIC ? 1 : 1000;
        linkType = header.getInt(20) & 0xffff;
    }

    static boolean isMagic(int magic) {
        return magic == MICROSECOND_MAGIC || magic == NANOSECOND_MAGIC;
    }

    @Override
    public Optional<CapturedFrame> next() throws IOException {
        if (CaptureReader.atEnd(in)) {
            return Optional.empty();
        }
        ByteBuffer header = CaptureReader.take(in, RECORD_HEADER_BYTES, order);
        return Optional.of(new CapturedFrame(
                linkType,
                Integer.toUnsignedLong(header.getInt(0)),
                Integer.toUnsignedLong(header.getInt(4)) * nanosPerTick,
                CaptureReader.take(in, header.getInt(8), ByteOrder.BIG_ENDIAN)));
    }
}
