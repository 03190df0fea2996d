package pullstar;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.execution.datasources.v2.python.PythonDataSourceV2;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * What Spark finds for the format "pullstar": the Python data source, with an instance of its own for each scan.
 *
 * Spark (4.3) keeps one read plan for all the scans that come from one load(), and each pushdown overwrites it. So an
 * unfiltered query would get only the rows of the query before it, and both sides of a union those of the second.
 */
public class DefaultSource implements TableProvider {
    private static TableProvider pythonSource() {
        PythonDataSourceV2 source = new PythonDataSourceV2();
        source.setShortName("pullstar_partitions");
        return source;
    }

    public StructType inferSchema(CaseInsensitiveStringMap options) {
        return pythonSource().inferSchema(options);
    }

    public Table getTable(final StructType schema, final Transform[] partitioning, final Map properties) {
        return new SupportsRead() {
            public String name() {
                return "pullstar";
            }

            public StructType schema() {
                return schema;
            }

            public Set capabilities() {
                return Collections.singleton(TableCapability.BATCH_READ);
            }

            public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
                Table table = DefaultSource.pythonSource().getTable(schema, partitioning, properties);
                // A table in the catalog has its path only among the properties.
                Map merged = new HashMap(properties);
                merged.putAll(options.asCaseSensitiveMap());
                return ((SupportsRead) table).newScanBuilder(new CaseInsensitiveStringMap(merged));
            }
        };
    }
}
