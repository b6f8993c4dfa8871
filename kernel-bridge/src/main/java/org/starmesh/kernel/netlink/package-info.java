/**
 * Speaks netlink, the socket protocol through which rtnetlink and nl80211 are reached. See netlink(7).
 *
 * <p>A datagram holds one or more <em>messages</em>. A message has a netlink header, a fixed header that depends on its
 * type, and then <em>attributes</em>: type-length-value fields that are padded to 4 bytes and may nest. Numbers are in
 * the host's byte order. A socket's address is its <em>port id</em>, and the kernel's is 0.
 *
 * <p>There are three kinds of exchange:
 *
 * <ul>
 *   <li>A <em>request</em> ends with an {@link org.starmesh.kernel.netlink.Ack}: an error number, and often a line of
 *       explanation. Replies are matched by sequence number. Requests are sent in batches, which are kept small enough
 *       for all their acknowledgements to fit in the receive buffer.
 *   <li>A <em>dump</em> lists a table. If the table changes meanwhile, the kernel marks the dump as interrupted, and it
 *       is started again.
 *   <li><em>Notifications</em> arrive on a socket that has joined a multicast group. The kernel drops them when the
 *       receive buffer is full. The reader is then told of the loss, and whatever is still queued is discarded, so that
 *       no old notification follows the state that the reader fetches anew.
 * </ul>
 *
 * <p>Requests and dumps block until the kernel has answered, but reading notifications never blocks. Datagrams from any
 * sender but the kernel are ignored. Every length is checked, so a damaged message gives a {@link
 * org.starmesh.kernel.sys.KernelException} with EBADMSG and never an unchecked exception.
 */
@NullMarked
package org.starmesh.kernel.netlink;

import org.jspecify.annotations.NullMarked;
