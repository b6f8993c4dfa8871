/**
 * Builds and reads Ethernet frames, and assembles packet filters. Nothing here makes a system call.
 *
 * <p>A frame starts at index 0 of its buffer, with the Ethernet header, and is in network byte order. Frames come from
 * anyone in radio range, so a reader checks the length and the type first, and returns nothing for any other frame.
 *
 * <p>A filter is a program in classic BPF, which the kernel runs on each packet before it wakes the socket's reader.
 * The program loads a value into its one accumulator, tests it, and jumps to a label; jumps go only forward. It ends by
 * returning how many bytes to deliver, where 0 drops the packet. A program has at most 4,096 instructions, so long
 * lists of addresses are matched by a 31-bit hash, at about one instruction each. {@link
 * org.starmesh.kernel.packet.Bpf} computes each hash in two ways, in BPF and in Java, and the two must agree. Hashes
 * can collide, so such a filter may match an address that is not on its list.
 */
@NullMarked
package org.starmesh.kernel.packet;

import org.jspecify.annotations.NullMarked;
