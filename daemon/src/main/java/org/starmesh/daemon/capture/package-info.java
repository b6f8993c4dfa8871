/**
 * Reads packet captures, for the decode command.
 *
 * <p>A {@code CaptureReader} yields one frame at a time from a pcap or pcapng file. {@code LinkLayers} finds the IP
 * packet in the frame, {@code UdpDatagram} finds the payload, and {@code CaptureText} has the core describe it.
 *
 * <p>A capture is untrusted input. A frame that is malformed or cut short in its headers is skipped. A damaged file
 * ends in an IOException, after all that could be read has been printed. Memory is bounded by the size of one record.
 */
@NullMarked
package org.starmesh.daemon.capture;

import org.jspecify.annotations.NullMarked;
