/** Source trees: their values, their encoding, and their reliable exchange between neighbors. */
@NullMarked
package org.starmesh.core.tree;

import org.jspecify.annotations.NullMarked;
