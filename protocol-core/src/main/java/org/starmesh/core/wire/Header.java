package org.starmesh.core.wire;

import org.starmesh.core.RouterId;

/**
 * The first ten bytes of every datagram.
 *
 * @param session chosen at random at each start, so that a restart shows without a clock or a disk
 */
public record Header(int mode, RouterId sender, int session) {
    public static final int VERSION = 1;
    public static final int BYTES = 10;
    private static final int MAGIC = 0xb0;

    /** Reads the first byte, which is the only part of the header that every version shares. */
    public static int readVersion(ByteReader in) throws MalformedException {
        int first = in.u8();
        if ((first & 0xf0) != MAGIC) {
            throw new MalformedException("not a starmesh datagram");
        }
        return first & 0x0f;
    }

    /** Reads what follows the version. */
    public static Header read(ByteReader in) throws MalformedException {
        return new Header(in.u8(), in.router(), in.u32());
    }

    public ByteWriter startDatagram() {
        return new ByteWriter().u8(MAGIC | VERSION).u8(mode).router(sender).u32(session);
    }
}
