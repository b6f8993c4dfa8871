package org.starmesh.kernel.netlink;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.kernel.sys.KernelException;

/** One message of a netlink datagram, with its body in native byte order. */
public record NetlinkMessage(int type, int flags, int sequence, ByteBuffer body) {
    public static final int HEADER_BYTES = 16;
    private static final int ERROR = 2;
    private static final int DONE = 3;

    private static final int NLM_F_DUMP_INTR = 0x10;
    private static final int NLM_F_CAPPED = 0x100;
    private static final int NLM_F_ACK_TLVS = 0x200;
    private static final int NLMSGERR_ATTR_MSG = 1;

    static List<NetlinkMessage> split(ByteBuffer bytes) throws KernelException {
        ByteBuffer datagram = Attributes.slice(bytes, 0, bytes.limit());
        List<NetlinkMessage> messages = new ArrayList<>();
        int at = 0;
        while (at < datagram.limit()) {
            int length = lengthAt(datagram, at);
            messages.add(new NetlinkMessage(
                    Short.toUnsignedInt(datagram.getShort(at + 4)),
                    Short.toUnsignedInt(datagram.getShort(at + 6)),
                    datagram.getInt(at + 8),
                    Attributes.slice(datagram, at + HEADER_BYTES, length - HEADER_BYTES)));
            at += Attributes.aligned(length);
        }
        return messages;
    }

    boolean endsReply() {
        return type == ERROR || type == DONE;
    }

    /** The table changed during the dump, so entries may be missing. */
    boolean isInterrupted() {
        return (flags & NLM_F_DUMP_INTR) != 0;
    }

    /** Reads the outcome from a message that {@link #endsReply}. */
    Ack ack() throws KernelException {
        if (body.limit() < 4) {
            throw KernelException.malformed("an acknowledgement is cut short");
        }
        int errno = -body.getInt(0);
        if ((flags & NLM_F_ACK_TLVS) == 0) {
            return errno == 0 ? Ack.OK : new Ack(errno, "");
        }
        int echoedBytes = type == DONE ? 0 : (flags & NLM_F_CAPPED) != 0 ? HEADER_BYTES : lengthAt(body, 4);
        Attributes details = new Attributes(body, 4 + Attributes.aligned(echoedBytes));
        return new Ack(errno, details.string(NLMSGERR_ATTR_MSG).orElse(""));
    }

    public int unsignedByte(int offset) {
        return Byte.toUnsignedInt(body.get(offset));
    }

    private static int lengthAt(ByteBuffer buffer, int at) throws KernelException {
        int left = buffer.limit() - at;
        int length = left < HEADER_BYTES ? 0 : buffer.getInt(at);
        if (length < HEADER_BYTES || length > left) {
            throw KernelException.malformed("a message is cut short");
        }
        return length;
    }
}
