/**
 * Reads the firewall's rules, and works out what they would do to a packet. No packet is sent.
 *
 * <p>The rules of nftables, which include those of iptables-nft, and the rules of legacy iptables are both translated
 * into {@code Step}s. Only the common matches are understood. Any other may or may not match, so both ways are followed,
 * and a packet counts as dropped only if every way drops it.
 */
@NullMarked
package org.starmesh.kernel.firewall;

import org.jspecify.annotations.NullMarked;
