package org.starmesh.daemon.capture;

import java.nio.ByteBuffer;

/**
 * One captured packet.
 *
 * @param linkType a LINKTYPE number of the pcap formats
 * @param seconds since 1970, by the clock of the host that captured it
 */
record CapturedFrame(int linkType, long seconds, long nanos, ByteBuffer bytes) {}
