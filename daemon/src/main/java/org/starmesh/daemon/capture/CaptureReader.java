package org.starmesh.daemon.capture;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/** A capture file, read one packet at a time. */
interface CaptureReader {
    /** No capturing program writes a larger record, so a larger length means that the file is damaged. */
    int MAX_RECORD_BYTES = 16 << 20;

    /** The next packet, or empty at the end of the file. */
    Optional<CapturedFrame> next() throws IOException;

    /** Chooses the reader by the file's magic number. The stream must support marks. */
    static CaptureReader open(InputStream in) throws IOException {
        in.mark(Integer.BYTES);
        byte[] start = in.readNBytes(Integer.BYTES);
        in.reset();
        if (start.length == 0) {
            throw new IOException("it is empty");
        }
        int magic = start.length < Integer.BYTES ? 0 : ByteBuffer.wrap(start).getInt();
        if (magic == PcapngReader.SECTION) {
            return new PcapngReader(in);
        } else if (PcapReader.isMagic(magic)) {
            return new PcapReader(in, ByteOrder.BIG_ENDIAN);
        } else if (PcapReader.isMagic(Integer.reverseBytes(magic))) {
            return new PcapReader(in, ByteOrder.LITTLE_ENDIAN);
        }
        throw new IOException(
                magic >>> 16 == 0x1f8b ? "it is compressed, so gunzip it first" : "it is neither pcap nor pcapng");
    }

    static boolean atEnd(InputStream in) throws IOException {
        in.mark(1);
        boolean atEnd = in.read() < 0;
        in.reset();
        return atEnd;
    }

    static ByteBuffer take(InputStream in, int length, ByteOrder order) throws IOException {
        if (length < 0 || length > MAX_RECORD_BYTES) {
            throw damaged("a record has an impossible length");
        }
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new IOException("it is cut short");
        }
        return ByteBuffer.wrap(bytes).order(order);
    }

    static IOException damaged(String how) {
        return new IOException("it is damaged (" + how + ")");
    }
}
