/** Radio-like meshes of network namespaces, and the demo and benchmarks that run real daemons on them. */
@NullMarked
package org.starmesh.lab;

import org.jspecify.annotations.NullMarked;
