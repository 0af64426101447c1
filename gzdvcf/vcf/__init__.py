"""VCF as text: headers, records, loci, regions and sample lists, and the ways in and out, BCF included."""
