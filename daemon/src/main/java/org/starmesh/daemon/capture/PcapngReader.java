package org.starmesh.daemon.capture;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads the pcapng format, which Wireshark writes. Each section has its own byte order and interfaces. */
final class PcapngReader implements CaptureReader {
    static final int SECTION = 0x0a0d0d0a;

    private static final int BYTE_ORDER_MAGIC = 0x1a2b3c4d;
    private static final int INTERFACE = 1;
    private static final int SIMPLE_PACKET = 3;
    private static final int ENHANCED_PACKET = 6;
    private static final int TIME_RESOLUTION_OPTION = 9;
    private static final int MAX_INTERFACES = 65_536;
    private static final BigInteger NANOS_PER_SECOND = BigInteger.TEN.pow(9);

    private record CaptureInterface(int linkType, BigInteger ticksPerSecond) {}

    private final InputStream in;
    private final List<CaptureInterface> sources = new ArrayList<>();
    private ByteOrder order = ByteOrder.BIG_ENDIAN;

    PcapngReader(InputStream in) {
        this.in = in;
    }

    @Override
    public Optional<CapturedFrame> next() throws IOException {
        while (!CaptureReader.atEnd(in)) {
            ByteBuffer header = CaptureReader.take(in, 8, order);
            int type = header.getInt(0);
            int bytesRead = 8;
            if (type == SECTION) {
                startSection();
                bytesRead += Integer.BYTES;
            }
            int length = header.order(order).getInt(4);
            ByteBuffer body = CaptureReader.take(in, length - bytesRead - Integer.BYTES, order);
            if (CaptureReader.take(in, Integer.BYTES, order).getInt() != length) {
                throw CaptureReader.damaged("a block's two lengths differ");
            }
            try {
                if (type == SECTION && body.getShort(0) != 1) {
                    throw new IOException("it has pcapng version " + body.getShort(0) + ", and only 1 is known");
                } else if (type == INTERFACE) {
                    addSource(body);
                } else if (type == ENHANCED_PACKET) {
                    return Optional.of(enhanced(body));
                } else if (type == SIMPLE_PACKET) {
                    return Optional.of(new CapturedFrame(source(0).linkType(), 0, 0, body.slice(4, body.limit() - 4)));
                }
            } catch (IndexOutOfBoundsException overrun) {
                throw CaptureReader.damaged("a block is shorter than its contents");
            }
        }
        return Optional.empty();
    }

    private void startSection() throws IOException {
        int magic = CaptureReader.take(in, Integer.BYTES, ByteOrder.BIG_ENDIAN).getInt();
        if (magic != BYTE_ORDER_MAGIC && Integer.reverseBytes(magic) != BYTE_ORDER_MAGIC) {
            throw CaptureReader.damaged("a section has no byte order");
        }
        order = magic == BYTE_ORDER_MAGIC ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        sources.clear();
    }

    private void addSource(ByteBuffer body) throws IOException {
        if (sources.size() == MAX_INTERFACES) {
            throw CaptureReader.damaged("it describes more than " + MAX_INTERFACES + " interfaces");
        }
        int resolution = 6;
        for (int at = 8; at + 4 < body.limit(); at += 4 + ((body.getChar(at + 2) + 3) & ~3)) {
            if (body.getChar(at) == TIME_RESOLUTION_OPTION) {
                resolution = body.get(at + 4);
            }
        }
        // The top bit chooses between powers of two and of ten.
        BigInteger base = resolution < 0 ? BigInteger.TWO : BigInteger.TEN;
        sources.add(new CaptureInterface(body.getChar(0), base.pow(resolution & 0x7f)));
    }

    private CapturedFrame enhanced(ByteBuffer body) throws IOException {
        CaptureInterface source = source(body.getInt(0));
        long ticks = (long) body.getInt(4) << 32 | Integer.toUnsignedLong(body.getInt(8));
        BigInteger[] time = BigInteger.valueOf(ticks)
                .multiply(NANOS_PER_SECOND)
                .divide(source.ticksPerSecond())
                .divideAndRemainder(NANOS_PER_SECOND);
        return new CapturedFrame(
                source.linkType(), time[0].longValue(), time[1].longValue(), body.slice(20, body.getInt(12)));
    }

    private CaptureInterface source(int index) throws IOException {
        if (index < 0 || index >= sources.size()) {
            throw CaptureReader.damaged("a packet names an interface that was not described");
        }
        return sources.get(index);
    }
}
