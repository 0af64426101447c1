"""VCF text as files hold it: headers, inputs, outputs and regions."""
