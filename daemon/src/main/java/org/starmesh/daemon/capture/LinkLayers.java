package org.starmesh.daemon.capture;

import java.nio.ByteBuffer;
import java.util.Set;

/** Finds the IP header behind the link-layer header. A frame that is too short throws IndexOutOfBoundsException. */
final class LinkLayers {
    static final int NO_IP = -1;
    static final int ENCRYPTED = -2;
    static final int UNKNOWN_LINK = -3;

    private static final int ETHERNET = 1;
    private static final int IEEE_802_11 = 105;
    private static final int LINUX_COOKED = 113;
    private static final int RADIOTAP = 127;
    private static final int LINUX_COOKED_2 = 276;
    private static final Set<Integer> RAW_IP = Set.of(12, 14, 101, 228, 229);
    private static final Set<Integer> VLAN_TAGS = Set.of(0x8100, 0x88a8, 0x9100);
    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86dd;

    /**
     * The start of the LLC/SNAP header. An 802.11s header and a driver's padding may lie between it and the MAC header.
     */
    private static final int SNAP_START = 0xaaaa0300;

    private static final int MAX_BYTES_BEFORE_SNAP = 20;

    private LinkLayers() {}

    /** The offset of the IP header, or {@link #NO_IP}, {@link #ENCRYPTED} or {@link #UNKNOWN_LINK}. */
    static int ipOffset(int linkType, ByteBuffer frame) {
        return switch (linkType) {
            case ETHERNET -> behindType(frame, 12, 14);
            case LINUX_COOKED -> behindType(frame, 14, 16);
            case LINUX_COOKED_2 -> behindType(frame, 0, 20);
            case IEEE_802_11 -> behindRadioHeader(frame, 0);
            case RADIOTAP -> behindRadioHeader(frame, Character.reverseBytes(frame.getChar(2)));
            default -> RAW_IP.contains(linkType) ? 0 : UNKNOWN_LINK;
        };
    }

    private static int behindType(ByteBuffer frame, int typeOffset, int payloadOffset) {
        int type = frame.getChar(typeOffset);
        int at = payloadOffset;
        for (; VLAN_TAGS.contains(type); at += 4) {
            type = frame.getChar(at + 2);
        }
        return type == IPV4 || type == IPV6 ? at : NO_IP;
    }

    private static int behindRadioHeader(ByteBuffer frame, int start) {
        int kind = frame.get(start);
        int flags = frame.get(start + 1);
        boolean carriesData = (kind & 0x4c) == 0x08;
        if (!carriesData) {
            return NO_IP;
        } else if ((flags & 0x40) != 0) {
            return ENCRYPTED;
        }
        int fourthAddress = (flags & 3) == 3 ? 6 : 0;
        int qualityOfService = (kind & 0x80) == 0 ? 0 : (flags & 0x80) == 0 ? 2 : 6;
        int body = start + 24 + fourthAddress + qualityOfService;
        for (int at = body; at <= body + MAX_BYTES_BEFORE_SNAP; at += 2) {
            if (frame.getInt(at) == SNAP_START) {
                return behindType(frame, at + 6, at + 8);
            }
        }
        return NO_IP;
    }
}
