/**
 * Runs a mesh on ns-3's model of 802.11g, which has the collisions, fading, retries and rate control that a bridge
 * lacks.
 *
 * <p>The model is the C++ program {@code wifi-air.cc}, compiled on first use. It makes a tap device for each node,
 * which becomes the node's {@code mesh0}, and carries frames between the taps in real time. The lab writes commands to
 * its standard input, such as the path loss between two nodes. Each batch ends with a request for the totals, and the
 * line of JSON that answers it shows that the batch is in force.
 *
 * <p>On a busy machine the model falls behind the clock, and figures from such a run are worthless. So the model counts
 * its late ticks. The <em>oracle</em> is the baseline: it knows every position and writes the best routes straight into
 * the kernels, at no cost in control traffic.
 */
@NullMarked
package org.starmesh.lab.wifi;

import org.jspecify.annotations.NullMarked;
